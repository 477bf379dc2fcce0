package org.localqr.internal.model;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/** A model of local fits, which has a bandwidth at each point. */
public interface LocalModel extends Model {
  double[] bandwidths(int level, Points points, Job job);

  /** For each point, every window that the method considers there. */
  IntFunction<List<PathStep>> paths(int level, Points points, Job job);

  /** The ladder and critical values of each level, or none without the paper's test. */
  default List<CalibratedLadder> calibrations() {
    return List.of();
  }

  @Override
  default Optional<LocalModel> asLocal() {
    return Optional.of(this);
  }
}
