package org.localqr.internal.additive;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.blend.outline.MissRates;
import org.localqr.internal.blend.outline.Outline;
import org.localqr.internal.blend.outline.Pareto;
import org.localqr.internal.blend.outline.Profile;
import org.localqr.internal.data.Numbers;

/**
 * An {@link Outline} of an additive model.
 *
 * @param scales of the two tails, where the spread of the anchors is 1
 */
public record SumOutline(
    double[] levels,
    SumCurves anchors,
    double[] scales,
    Profile profile,
    List<Pareto> tails,
    MissRates missRates) {
  /**
   * From the outline of residuals that count in some unit.
   *
   * @param heldOut for each anchor, the share of the rows below it that were held out of it
   */
  static SumOutline of(
      Outline flat, SumCurves anchors, double unit, double[] heldOut, double rows) {
    double[] levels = flat.levels();
    int[] paired =
        IntStream.range(1, levels.length - 1)
            .filter(
                k -> Arrays.stream(levels).anyMatch(tau -> Math.abs(tau + levels[k] - 1) < 1e-9))
            .toArray();
    return new SumOutline(
        levels,
        anchors,
        Numbers.tabulate(2, side -> unit * flat.scales()[side][0]),
        flat.profile(),
        flat.tails(),
        MissRates.of(
            Arrays.stream(paired).mapToDouble(k -> levels[k]).toArray(),
            Arrays.stream(paired).mapToDouble(k -> heldOut[k]).toArray(),
            rows));
  }
}
