package org.localqr.internal.blend.dependence;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * Tells narrow peaks from correlated noise, in a series whose x is its time. A cautious fit misses
 * such peaks, and is bent between them too, so its residuals are correlated throughout. But y
 * itself is flat and white between them, which noise that correlated never is.
 */
final class NarrowPeaks {
  /** The series is cut into stretches of 1.3 √n rows. */
  private static final double BLOCK_ROOTS = 1.3;

  /** The autocorrelation of a shorter stretch is too noisy to tell anything. */
  private static final int LEAST_BLOCK = 24;

  /** Longer stretches would add time and no certainty. */
  private static final int LONGEST_BLOCK = 200;

  /** Nor would more of them. */
  private static final int MOST_BLOCKS = 200;

  /** Between peaks y is white noise, so this share of the stretches must show no correlation. */
  private static final double QUIET_SHARE = 0.3;

  /** That is, a z-score below this. */
  private static final double QUIET = 0.8;

  /** This share of the stretches must hold a peak. */
  private static final double LOUD_SHARE = 0.15;

  /** That is, an autocorrelation above this. */
  private static final double LOUD = 0.58;

  private NarrowPeaks() {}

  static boolean areIn(double[] y) {
    int length = (int) Math.min(LONGEST_BLOCK, BLOCK_ROOTS * Math.sqrt(y.length));
    if (length < LEAST_BLOCK) {
      return false;
    }
    int count = Math.min(MOST_BLOCKS, 2 * (y.length / length) - 1);
    double[] correlations =
        IntStream.range(0, count)
            .map(block -> (int) ((long) (y.length - length) * block / (count - 1)))
            .mapToObj(from -> Arrays.copyOfRange(y, from, from + length))
            // A point mass shows no noise, whether white or not.
            .filter(block -> 2 * Arrays.stream(block).distinct().count() > length)
            .mapToDouble(NarrowPeaks::correlation)
            .sorted()
            .toArray();
    return 2 * correlations.length > count
        && Numbers.quantile(correlations, QUIET_SHARE) * Math.sqrt(2 * length) < QUIET
        && Numbers.quantile(correlations, 1 - LOUD_SHARE) > LOUD;
  }

  /** The mean rank autocorrelation at lags 1 and 2, with its bias of -1/n removed. */
  private static double correlation(double[] values) {
    int n = values.length;
    double[] sorted = Numbers.sorted(values);
    double[] ranks =
        Numbers.tabulate(
            n,
            i ->
                Numbers.firstAtLeast(sorted, values[i])
                    + Numbers.firstAbove(sorted, values[i])
                    - n);
    double products =
        IntStream.range(1, n)
            .mapToDouble(i -> ranks[i] * (ranks[i - 1] + (i > 1 ? ranks[i - 2] : 0)))
            .sum();
    return products / 2 / Numbers.dot(ranks, ranks) + 1.0 / n;
  }
}
