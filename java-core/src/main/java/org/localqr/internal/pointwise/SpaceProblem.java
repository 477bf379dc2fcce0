package org.localqr.internal.pointwise;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Region;

/**
 * Local fits over several predictors.
 *
 * @param fullRank see {@link SpaceRung#fullRank}
 */
public record SpaceProblem(IndexedRows rows, Plan plan, int fullRank)
    implements LocalProblem<SpaceRung> {
  @Override
  public Region domain() {
    return rows.space();
  }

  @Override
  public List<SpaceRung> rungs(int count) {
    return Stream.generate(() -> new SpaceRung(rows, plan, fullRank)).limit(count).toList();
  }
}
