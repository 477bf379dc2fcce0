package org.localqr.internal.blend.process;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.blend.levels.QuantileCurve;
import org.localqr.internal.distribution.ConformalCalibration;
import org.localqr.internal.distribution.LevelOrder;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The levels at which anchor curves are fitted: evenly spaced as normal scores, with two more where
 * y has a gap between two modes.
 */
final class AnchorLevels {
  /** Eight are close enough for the baseline to interpolate between them. */
  private static final int EVEN_LEVELS = 8;

  /** The outermost level has 1/√n of the rows beyond it, but at least this share. */
  private static final double THINNEST = 0.001;

  /** And at most this one. */
  private static final double THICKEST = 0.2;

  /**
   * A gap between anchors that is this many times as wide as those beside it is taken to separate
   * two modes. No baseline can follow modes as they part.
   */
  private static final double WIDE = 2.5;

  /** The gap must be that wide in this share of the bins. */
  private static final double WIDE_SHARE = 0.3;

  private record Level(double score, QuantileCurve fit) {}

  private final List<Level> even;
  private final List<Level> all;

  private AnchorLevels(List<Level> even, List<Level> extra) {
    this.even = even;
    all =
        Stream.concat(even.stream(), extra.stream())
            .sorted(Comparator.comparingDouble(Level::score))
            .toList();
  }

  static AnchorLevels of(double rows, BiFunction<Double, Job, QuantileCurve> fit, Job job) {
    double outer = Numbers.normalQuantile(Numbers.clamp(1 / Math.sqrt(rows), THINNEST, THICKEST));
    double[] scores = Numbers.grid(outer, -outer, EVEN_LEVELS);
    List<Level> even = fitted(scores, fit, job.part(0, 0.9));
    double[][] curves = new AnchorLevels(even, List.of()).values();
    double[] widths = Numbers.tabulate(EVEN_LEVELS - 3, k -> relativeWidth(curves, k + 1));
    int widest =
        IntStream.range(0, widths.length).reduce(0, (a, b) -> widths[b] > widths[a] ? b : a);
    double[] thirds = Numbers.grid(scores[widest + 1], scores[widest + 2], 4);
    return new AnchorLevels(
        even,
        widths[widest] > WIDE
            ? fitted(Arrays.copyOfRange(thirds, 1, 3), fit, job.part(0.9, 1))
            : List.of());
  }

  private static List<Level> fitted(
      double[] scores, BiFunction<Double, Job, QuantileCurve> fit, Job job) {
    return job.map(
        scores.length,
        (k, share) -> new Level(scores[k], fit.apply(Numbers.normalProbability(scores[k]), share)));
  }

  private static double relativeWidth(double[][] curves, int k) {
    double[] ratios =
        Numbers.tabulate(
            curves[k].length,
            bin -> {
              double beside =
                  Math.max(
                      curves[k][bin] - curves[k - 1][bin], curves[k + 2][bin] - curves[k + 1][bin]);
              return beside > 0 ? (curves[k + 1][bin] - curves[k][bin]) / beside : 0;
            });
    return Numbers.quantileOfUnsorted(ratios, 1 - WIDE_SHARE);
  }

  /** Ascending. */
  double[] scores() {
    return all.stream().mapToDouble(Level::score).toArray();
  }

  /** For each level and bin, without crossings. */
  double[][] values() {
    double[][] curves =
        all.stream().map(level -> level.fit.curve().values().clone()).toArray(double[][]::new);
    LevelOrder.rearrange(curves);
    return curves;
  }

  double[] errors(int level) {
    return all.get(level).fit.curve().errors().apply(Job.serial()).pointwise().standardErrors();
  }

  ConformalCalibration conformal(double rows) {
    return ConformalCalibration.of(
        even.stream().mapToDouble(level -> Numbers.normalProbability(level.score)).toArray(),
        even.stream().mapToDouble(level -> level.fit.heldOutShare().getAsDouble()).toArray(),
        rows);
  }
}
