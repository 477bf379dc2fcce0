package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.ConformalCalibration;
import org.localqr.internal.distribution.GeneralizedPareto;
import org.localqr.internal.distribution.QuantileProcess;
import org.localqr.internal.numeric.Numbers;

/**
 * A {@link QuantileProcess} of an additive model.
 *
 * @param scales of the two tails, where the spread of the anchors is 1
 */
public record SumProcess(
    double[] levels,
    SumCurves anchors,
    double[] scales,
    BaselineQuantiles baseline,
    List<GeneralizedPareto> tails,
    ConformalCalibration conformal) {
  /**
   * From the quantile process of residuals that count in some unit.
   *
   * @param heldOut for each anchor, the share of the rows below it that were held out of it
   */
  static SumProcess of(
      QuantileProcess flat, SumCurves anchors, double unit, double[] heldOut, double rows) {
    double[] levels = flat.levels();
    int[] paired =
        IntStream.range(1, levels.length - 1)
            .filter(
                k -> Arrays.stream(levels).anyMatch(tau -> Math.abs(tau + levels[k] - 1) < 1e-9))
            .toArray();
    return new SumProcess(
        levels,
        anchors,
        Numbers.tabulate(2, side -> unit * flat.scales()[side][0]),
        flat.baseline(),
        flat.tails(),
        ConformalCalibration.of(
            Arrays.stream(paired).mapToDouble(k -> levels[k]).toArray(),
            Arrays.stream(paired).mapToDouble(k -> heldOut[k]).toArray(),
            rows));
  }
}
