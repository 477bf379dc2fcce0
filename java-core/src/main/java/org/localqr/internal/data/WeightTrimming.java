package org.localqr.internal.data;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * Trims the largest case weights, as surveys do. A row that carries nearly all the weight is fitted
 * exactly, and leaves no residual from which to tell the noise: intervals would have no width.
 */
public final class WeightTrimming {
  /** No row keeps more than this share of the total, so that at least ten rows tell the noise. */
  private static final double LARGEST_SHARE = 0.1;

  /** In a small sample, a row may have this many times the mean weight all the same. */
  private static final double TIMES_THE_MEAN = 4;

  private WeightTrimming() {}

  public static double largestShare(int rows) {
    return Math.max(LARGEST_SHARE, TIMES_THE_MEAN / rows);
  }

  /**
   * The same array, if no weight is too large.
   *
   * @param weights positive
   * @param copies how often each row is among them, as a period repeats the rows
   */
  public static double[] trimmed(double[] weights, int copies) {
    double share = largestShare(weights.length / copies) / copies;
    if (Arrays.stream(weights).max().orElse(0) <= share * Numbers.sum(weights)) {
      return weights;
    }
    double[] sorted = Numbers.sorted(weights);
    double below = 0;
    double cap = Double.POSITIVE_INFINITY;
    // With the rows from i on at the cap, cap = share * (below + (length - i) * cap).
    for (int i = 0; i < sorted.length; below += sorted[i++]) {
      double left = 1 - share * (sorted.length - i);
      if (left > 0 && share * below < left * sorted[i]) {
        cap = share * below / left;
        break;
      }
    }
    double most = cap;
    return Arrays.stream(weights).map(weight -> Math.min(weight, most)).toArray();
  }

  /** Kish's effective number of rows, (Σw)² / Σw². */
  public static double effectiveRows(double[] weights) {
    double largest = Arrays.stream(weights).max().orElse(1);
    double[] relative = Arrays.stream(weights).map(weight -> weight / largest).toArray();
    return Numbers.square(Numbers.sum(relative)) / Numbers.dot(relative, relative);
  }
}
