package org.localqr.internal.wire;

import java.util.Arrays;
import org.localqr.internal.data.Limits;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.model.options.Plans;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.paper.calibration.CriticalValues;

/** The entries of a calibration in format 1, without their prefix. */
final class CalibrationCodec {
  private CalibrationCodec() {}

  static CalibratedLadder read(Values entries) {
    int predictors =
        entries.has("predictors") ? (int) entries.get("predictors").whole(1, Limits.PREDICTORS) : 1;
    Options options = entries.options(Plans.OPTIONS).forPredictors(predictors);
    double[] bandwidths =
        options.with(Option.BANDWIDTHS, entries.get("bandwidths")).get(Option.BANDWIDTHS);
    double[] values = entries.get("critical_values").finite(bandwidths.length - 1);
    entries
        .get("critical_values")
        .require(Arrays.stream(values).allMatch(value -> value >= 0), "zero or positive");
    return new CalibratedLadder(
        new BandwidthLadder(
            bandwidths, entries.has("automatic") && entries.get("automatic").flag()),
        Plans.of(options, Plans.ENOUGH_DISTINCT),
        new CriticalValues(values, entries.get("risk_bound").finite(1)[0]));
  }

  static Values write(CalibratedLadder calibration) {
    Plan plan = calibration.plan();
    return new Values()
        .put("critical_values", calibration.criticalValues().values())
        .put("bandwidths", calibration.ladder().bandwidths())
        .put("risk_bound", calibration.criticalValues().riskBound())
        .put("automatic", calibration.ladder().automatic() ? 1 : 0)
        .put("tau", plan.target().tau())
        .put("loss", plan.target().kind())
        .put("predictors", plan.predictors())
        .put("degree", plan.degree())
        .put("kernel", plan.kernel())
        .put("alpha", plan.alpha())
        .put("r", plan.r())
        .put("noise", plan.noise())
        .put("samples", plan.samples())
        .put("seed", (double) plan.seed());
  }
}
