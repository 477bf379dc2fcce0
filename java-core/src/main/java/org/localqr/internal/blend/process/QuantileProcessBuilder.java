package org.localqr.internal.blend.process;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.levels.QuantileCurve;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.data.Limits;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.QuantileProcess;
import org.localqr.internal.distribution.StudentInterval;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Makes the {@link QuantileProcess} of a pilot's rows, at its bins and in its units. */
public final class QuantileProcessBuilder {

  /**
   * With a handful of rows, the last anchor still has this many times less mass beyond it than the
   * outermost fitted one.
   */
  private static final double PAST_FITTED = 1.5;

  private QuantileProcessBuilder() {}

  /**
   * {@code fit} gives the curve of a level; {@code used} is the number of rows in the data. The
   * {@link StudentInterval} is in the units of the data, of which the pilot's is {@code unit}.
   */
  public static QuantileProcess of(
      Pilot pilot, int used, double unit, BiFunction<Double, Job, QuantileCurve> fit, Job job) {
    Bins bins = pilot.bins;
    double rows = IntStream.range(0, bins.size()).mapToDouble(bins::weight).sum() / bins.copies;
    AnchorLevels fitted = AnchorLevels.of(Math.min(rows, used), fit, job);
    CentralQuantiles middle = new CentralQuantiles(pilot, fitted);
    double furthest = Math.min(Limits.FEW_TAIL_ROWS / used, middle.levels[0] / PAST_FITTED);
    List<TailFit> tails =
        job.quiet().map(2, (side, share) -> new TailFit(middle, 2 * side - 1, furthest));
    TailFit lower = tails.get(0);
    TailFit upper = tails.get(1);
    List<double[]> anchors = new ArrayList<>(List.of(middle.curves));
    anchors.add(0, lower.edge());
    anchors.add(upper.edge());
    return new QuantileProcess(
        Numbers.joined(new double[] {furthest}, middle.levels, new double[] {1 - furthest}),
        anchors.toArray(double[][]::new),
        new double[][] {lower.scale, upper.scale},
        anchor -> fitted.errors((int) Numbers.clamp(anchor - 1, 0, middle.last)),
        baseline(lower, middle, upper),
        List.of(lower.pareto, upper.pareto),
        fitted
            .conformal(rows)
            .with(new StudentInterval(Math.min(rows, used), unit * middle.noise())));
  }

  private static BaselineQuantiles baseline(TailFit lower, CentralQuantiles middle, TailFit upper) {
    double top = middle.heights[middle.last];
    return new BaselineQuantiles(
        Numbers.joined(mirrored(lower.logits), middle.innerLogits(), upper.logits),
        Numbers.joined(
            mirrored(lower.reaches),
            middle.innerHeights(),
            Arrays.stream(upper.reaches).map(reach -> top + reach).toArray()));
  }

  private static double[] mirrored(double[] outwards) {
    return Numbers.tabulate(outwards.length, i -> -outwards[outwards.length - 1 - i]);
  }
}
