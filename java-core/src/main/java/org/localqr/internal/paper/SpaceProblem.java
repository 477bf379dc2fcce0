package org.localqr.internal.paper;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.Region;

/**
 * Local fits over several predictors.
 *
 * @param fullRank see {@link SpaceLocalFit#fullRank}
 */
public record SpaceProblem(IndexedRows rows, Plan plan, int fullRank)
    implements LocalProblem<SpaceLocalFit> {
  @Override
  public Region domain() {
    return rows.space();
  }

  @Override
  public List<SpaceLocalFit> newFits(int count) {
    return Stream.generate(() -> new SpaceLocalFit(rows, plan, fullRank)).limit(count).toList();
  }
}
