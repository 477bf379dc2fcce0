package org.localqr.internal.estimate;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.calibration.CalibratedLadder;
import org.localqr.internal.options.FitSpec;
import org.localqr.internal.options.Option;
import org.localqr.internal.pointwise.Procedure;
import org.localqr.internal.run.Job;

/**
 * The paper's procedure, with a calibration for each level.
 *
 * @param noiseScales null if the options give a constant one
 */
public record PointwiseModel(
    FitSpec spec,
    TrainingRows rows,
    List<CalibratedLadder> calibrations,
    @Nullable LevelFields noiseScales)
    implements ExactModel {
  @Override
  public Procedure procedure(int level, Job job) {
    CalibratedLadder calibration = calibrations.get(level);
    double given = spec.get(Option.SCALE);
    double weightUnit = rows.arranged(job).sample().weightUnit();
    return new Procedure(
        point -> calibration.ladder(),
        calibration.criticalValues().values(),
        point -> (noiseScales == null ? given : noiseScales.get(level).value(point)) / weightUnit);
  }
}
