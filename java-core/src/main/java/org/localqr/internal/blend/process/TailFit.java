package org.localqr.internal.blend.process;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.distribution.GeneralizedPareto;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedSample;

/**
 * One tail of the distribution, by peaks over a threshold (McNeil and Frey 2000). A {@link
 * GeneralizedPareto} is fitted to the excesses over the second outermost anchor, each divided by
 * the local scale of the tail.
 */
final class TailFit {
  /** The baseline goes on in steps of this size in the logit of the level. */
  private static final double STEP = 0.25;

  /**
   * The scale is at least this share of the pilot's spread, since anchors may meet at the ends of
   * x.
   */
  private static final double LEAST_SCALE = 0.3;

  /**
   * The scale averages three gaps between anchors, each cut to within this factor of their median.
   */
  private static final double LIKE_GAPS = 1.5;

  private final CentralQuantiles middle;
  private final Bins bins;
  private final double[][] curves;
  private final double[] heights;

  /** The thinnest tail that the rows can show. */
  private final double furthest;

  private final int sign;
  private final int outer;
  final double[] scale;
  final GeneralizedPareto pareto;

  /** Outwards, as in an upper tail: the levels, and how far each lies past the outermost curve. */
  final double[] logits;

  /** See {@link #logits}. */
  final double[] reaches;

  TailFit(CentralQuantiles middle, int sign, double furthest) {
    this.middle = middle;
    this.furthest = furthest;
    curves = middle.curves;
    heights = middle.heights;
    bins = middle.bins;
    this.sign = sign;
    outer = sign < 0 ? 0 : middle.last;
    scale = scale();
    WeightedSample excesses = excesses();
    pareto = GeneralizedPareto.of(excesses, sign * (heights[outer] - heights[outer - sign]));
    double first = -BaselineQuantiles.logit(middle.levels[0]);
    double edge = -BaselineQuantiles.logit(furthest);
    logits =
        DoubleStream.concat(
                DoubleStream.of(edge),
                DoubleStream.iterate(
                        BaselineQuantiles.FURTHEST,
                        logit -> logit > first + STEP / 2,
                        logit -> logit - STEP)
                    .filter(logit -> Math.abs(logit - edge) > STEP / 2))
            .sorted()
            .toArray();
    reaches = reaches(excesses, first, edge);
  }

  /**
   * The scale in each bin, from the outer three gaps between anchors. One of them may lie between
   * two modes, and then says nothing.
   */
  private double[] scale() {
    double[] ratios = new double[3];
    return Numbers.tabulate(
        bins.size(),
        bin -> {
          for (int i = 0, k = outer; i < ratios.length; i++, k -= sign) {
            ratios[i] = (curves[k][bin] - curves[k - sign][bin]) / (heights[k] - heights[k - sign]);
          }
          Arrays.sort(ratios);
          double sum =
              Math.max(ratios[0], ratios[1] / LIKE_GAPS)
                  + ratios[1]
                  + Math.min(ratios[2], ratios[1] * LIKE_GAPS);
          return Math.max(sum / ratios.length, LEAST_SCALE * middle.pilot.spread()[bin]);
        });
  }

  private WeightedSample excesses() {
    WeightedSample excesses = new WeightedSample();
    for (int row = 0, bin = 0; row < bins.sample.size(); row++) {
      bin = bins.binOf(row, bin);
      double excess = sign * (middle.response(row, bin) - curves[outer - sign][bin]) / scale[bin];
      if (excess > 0) {
        excesses.add(excess, middle.weight(row));
      }
    }
    return excesses.sorted();
  }

  /**
   * Past the last rows, the tail is never lighter than a normal one. An estimated end point is far
   * too uncertain to rule out a value.
   */
  private double[] reaches(WeightedSample excesses, double first, double edge) {
    double start = excess(excesses, first);
    double least = CentralQuantiles.EVEN * sign * (heights[outer] - heights[outer - sign]);
    double normal = Math.max(least, excess(excesses, edge) / (scoreOf(edge) + middle.scores[1]));
    double[] found = new double[logits.length];
    for (int i = 0; i < found.length; i++) {
      double before = i == 0 ? first : logits[i - 1];
      double reached = i == 0 ? 0 : found[i - 1];
      double fitted =
          before < edge
              ? excess(excesses, logits[i]) - start
              : reached
                  + pareto.upperQuantile(shareOfExcesses(logits[i]))
                  - pareto.upperQuantile(shareOfExcesses(before));
      double slowest = (before < edge ? least : normal) * (scoreOf(logits[i]) - scoreOf(before));
      found[i] = Math.max(fitted, reached + slowest + 1e-9 * reached);
    }
    return found;
  }

  private double scoreOf(double logit) {
    return -Numbers.normalQuantile(BaselineQuantiles.levelOf(-logit));
  }

  private double shareOfExcesses(double logit) {
    return BaselineQuantiles.levelOf(-logit) / middle.levels[1];
  }

  private double excess(WeightedSample excesses, double logit) {
    double share = shareOfExcesses(logit);
    return excesses.nearestAllowed(pareto.upperQuantile(share), 1 - share);
  }

  /** The curve of the furthest level that the rows can show. */
  double[] edge() {
    double reach = sign * Numbers.interpolate(logits, reaches, -BaselineQuantiles.logit(furthest));
    return Numbers.tabulate(bins.size(), bin -> curves[outer][bin] + scale[bin] * reach);
  }
}
