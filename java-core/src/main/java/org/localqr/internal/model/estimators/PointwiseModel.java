package org.localqr.internal.model.estimators;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.paper.Procedure;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/**
 * The paper's procedure, with a calibration for each level.
 *
 * @param noiseScales null if the options give a constant one
 */
public record PointwiseModel(
    FitSpec spec,
    LocalRows local,
    List<CalibratedLadder> calibrations,
    @Nullable StoredCurves noiseScales)
    implements ExactModel {
  @Override
  public Procedure procedure(int level, Job job) {
    CalibratedLadder calibration = calibrations.get(level);
    double given = spec.get(Option.SCALE);
    double weightUnit = local.arranged(job).sample().weightUnit();
    return new Procedure(
        point -> calibration.ladder(),
        calibration.criticalValues().values(),
        point -> (noiseScales == null ? given : noiseScales.get(level).value(point)) / weightUnit);
  }
}
