package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * Pearson's test of whether the residuals have one distribution all along x, as the pilot assumes.
 */
final class Homogeneity {
  /** Enough to see a local change, and few enough for small samples. */
  private static final int STRETCHES = 8;

  /**
   * The classes of residuals end at these quantiles. They are finer in the tails, where a shape
   * changes most.
   */
  private static final double[] CUTS = {0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95};

  private Homogeneity() {}

  /**
   * The standardised chi-squared statistic of some residuals, given in the order of x and sorted.
   * The design effect is the correction of Rao and Scott (1981).
   */
  static double zScore(double[] residuals, double[] sorted, double designEffect) {
    double[] cuts = Arrays.stream(CUTS).map(level -> Numbers.quantile(sorted, level)).toArray();
    double[][] counts = new double[STRETCHES][cuts.length + 1];
    double[] shares = new double[cuts.length + 1];
    for (int i = 0; i < residuals.length; i++) {
      int kind = Numbers.firstAbove(cuts, residuals[i]);
      counts[i * STRETCHES / residuals.length][kind]++;
      shares[kind] += 1.0 / residuals.length;
    }
    double statistic = 0;
    for (double[] stretch : counts) {
      for (int kind = 0; kind < shares.length; kind++) {
        double expected = shares[kind] * Numbers.sum(stretch);
        statistic += expected > 0 ? Numbers.square(stretch[kind] - expected) / expected : 0;
      }
    }
    double freedom = (STRETCHES - 1) * cuts.length;
    return (statistic / designEffect - freedom) / Math.sqrt(2 * freedom);
  }
}
