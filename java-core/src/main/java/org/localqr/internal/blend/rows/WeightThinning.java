package org.localqr.internal.blend.rows;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * Makes weights fit for stages that count rows. Each weight is measured against those around it,
 * and rows that are much lighter take turns: one stands for several, and a row with almost no
 * weight almost never has a turn.
 */
final class WeightThinning {
  /** Weights are compared with those of this many rows on each side. */
  private static final int NEARBY = 50;

  /** A stretch lighter than this share of the typical weight is light as a whole. */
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
