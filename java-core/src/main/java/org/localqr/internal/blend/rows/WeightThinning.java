package org.localqr.internal.blend.rows;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * Brings case weights near 1, for stages that count rows. Each weight is divided by Σw² / Σw of
 * those around it, so that they sum to Kish's effective number. Much lighter rows are then thinned
 * by systematic resampling (Madow 1949): one stands for several, and a row with almost no weight is
 * almost never kept.
 */
final class WeightThinning {
  /** Weights are compared with those of this many rows on each side. */
  private static final int NEARBY = 50;

  /**
   * A stretch whose weights are below this share of the typical one is thinned as a whole, and not
   * scaled up.
   */
  private static final double LIGHT_STRETCH = 0.01;

  /** No row keeps less weight than this. Thinning such rows adds about 1% to a variance. */
  private static final double LEAST = 0.25;

  private WeightThinning() {}

  /** Weights near 1, or 0 for a row that is left out. */
  static double[] thinned(double[] given) {
    double[] weights = given.clone();
    int blocks = (weights.length - 1) / NEARBY + 1;
    double largest = Arrays.stream(weights).max().orElseThrow();
    double[] sums = new double[blocks];
    double[] squares = new double[blocks];
    for (int row = 0; row < weights.length; row++) {
      weights[row] /= largest;
      sums[row / NEARBY] += weights[row];
      squares[row / NEARBY] += Numbers.square(weights[row]);
    }
    double least = LIGHT_STRETCH * Numbers.sum(squares) / Numbers.sum(sums);
    double owed = LEAST / 2;
    for (int block = 0; block < blocks; block++) {
      double sum = around(sums, block);
      double typical = sum > 0 ? Math.max(least, around(squares, block) / sum) : least;
      for (int row = block * NEARBY; row < Math.min(weights.length, (block + 1) * NEARBY); row++) {
        weights[row] /= typical;
        if (weights[row] < LEAST) {
          owed += weights[row];
          weights[row] = owed >= LEAST ? LEAST : 0;
          owed -= weights[row];
        }
      }
    }
    return weights;
  }

  private static double around(double[] values, int block) {
    return Numbers.sum(
        Arrays.copyOfRange(values, Math.max(0, block - 1), Math.min(values.length, block + 2)));
  }
}
