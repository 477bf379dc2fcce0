package org.localqr.internal.blend.process;

import java.util.Arrays;
import java.util.stream.Stream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.StudentInterval;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedSample;

/**
 * The distribution between the outermost {@link AnchorLevels}: their curves, and the baseline
 * quantile function between them.
 */
final class CentralQuantiles {
  /** This share of the baseline is uniform, so that it rises strictly. */
  static final double EVEN = 0.01;

  /** The baseline has this many steps between two fitted levels. */
  private static final int STEPS = 12;

  /**
   * A gap between two curves counts as at most this many spreads, or the heights above it would
   * lose their digits.
   */
  private static final double WIDEST_GAP = 1e4;

  /** The spacing between the levels is read from about this many rows. */
  private static final int SPACING_ROWS = 12_000;

  final Pilot pilot;
  final Bins bins;
  final double[] scores;
  final double[] levels;
  final double[][] curves;
  final int last;

  /** The typical value of each curve, from the lowest. */
  final double[] heights;

  CentralQuantiles(Pilot pilot, AnchorLevels fitted) {
    this.pilot = pilot;
    bins = pilot.bins;
    scores = fitted.scores();
    curves = fitted.values();
    last = scores.length - 1;
    levels = Arrays.stream(scores).map(Numbers::normalProbability).toArray();
    heights = new double[scores.length];
    for (int k = 1; k <= last; k++) {
      heights[k] = heights[k - 1] + typicalGap(k);
    }
  }

  /** In spreads. A few bins between two modes have wide gaps, and should not set it. */
  private double typicalGap(int k) {
    double gap =
        Numbers.median(
            Numbers.tabulate(
                bins.size(), bin -> (curves[k][bin] - curves[k - 1][bin]) / pilot.spread()[bin]));
    return Numbers.clamp(gap, EVEN * (scores[k] - scores[k - 1]), WIDEST_GAP);
  }

  double response(int row, int bin) {
    return bins.sample.y()[row] - pilot.rise(row, bin);
  }

  double weight(int row) {
    return bins.sample.weight(row) / bins.copies;
  }

  /** The root mean square of the residuals from the median, winsorised against outliers. */
  double noise() {
    int above = Numbers.firstAbove(scores, 0);
    double share = scores[above] / (scores[above] - scores[above - 1]);
    int stride = 1 + bins.sample.size() / SPACING_ROWS;
    double[] sizes = new double[(bins.sample.size() + stride - 1) / stride];
    for (int i = 0, bin = 0; i < sizes.length; i++) {
      bin = bins.binOf(i * stride, bin);
      double median = share * curves[above - 1][bin] + (1 - share) * curves[above][bin];
      sizes[i] = Math.abs(response(i * stride, bin) - median);
    }
    return StudentInterval.noise(sizes, Numbers.tabulate(sizes.length, i -> weight(i * stride)));
  }

  double[] innerLogits() {
    return Arrays.stream(innerScores())
        .map(z -> BaselineQuantiles.logit(Numbers.normalProbability(z)))
        .toArray();
  }

  private double[] innerScores() {
    return Numbers.tabulate(
        STEPS * last + 1,
        i ->
            i % STEPS == 0
                ? scores[i / STEPS]
                : scores[i / STEPS]
                    + (scores[i / STEPS + 1] - scores[i / STEPS]) * (i % STEPS) / STEPS);
  }

  /**
   * A smooth curve through the typical heights, moved as far as the rows between the anchors
   * demand.
   */
  double[] innerHeights() {
    double[] inner = innerScores();
    WeightedSample[] between = placesBetweenCurves();
    Curve smooth = new Curve(scores, heights, 0);
    return Numbers.tabulate(
        inner.length,
        i -> {
          int k = i / STEPS;
          if (i % STEPS == 0) {
            return heights[k];
          }
          double gap = heights[k + 1] - heights[k];
          double share =
              (Numbers.normalProbability(inner[i]) - levels[k]) / (levels[k + 1] - levels[k]);
          double place =
              between[k].nearestAllowed((smooth.value(inner[i]) - heights[k]) / gap, share);
          return heights[k] + gap * ((1 - EVEN) * place + EVEN * share);
        });
  }

  /** For each gap between two curves, where its rows lie in it, from 0 to 1. */
  private WeightedSample[] placesBetweenCurves() {
    WeightedSample[] between =
        Stream.generate(WeightedSample::new).limit(last).toArray(WeightedSample[]::new);
    int stride = 1 + bins.sample.size() / SPACING_ROWS;
    for (int row = 0, bin = 0; row < bins.sample.size(); row += stride) {
      bin = bins.binOf(row, bin);
      double y = response(row, bin);
      for (int k = 0; k < last; k++) {
        if (y >= curves[k][bin] && y < curves[k + 1][bin]) {
          between[k].add((y - curves[k][bin]) / (curves[k + 1][bin] - curves[k][bin]), weight(row));
        }
      }
    }
    Arrays.stream(between).forEach(WeightedSample::sorted);
    return between;
  }
}
