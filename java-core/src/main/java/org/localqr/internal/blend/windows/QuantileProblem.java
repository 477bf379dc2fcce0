package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Numbers;

/**
 * What the exact fits of one level are made to.
 *
 * @param responses one for each point of the coreset
 * @param sparsity for each bin, the inverse density of the responses at the level
 */
public record QuantileProblem(Coreset coreset, double tau, double[] responses, double[] sparsity) {
  /** Rows that a window needs beyond the quantile, for each coefficient. */
  private static final double TAIL_ROWS_PER_TERM = 2;

  /** No window holds fewer rows than this, as an exact quantile fit to fewer is too noisy. */
  private static final double LEAST_ROWS = 8;

  /** Nor fewer than this many beyond the quantile. */
  private static final double LEAST_TAIL_ROWS = 1.5;

  public double leastRows() {
    return Math.max(LEAST_ROWS, LEAST_TAIL_ROWS / Numbers.tail(tau));
  }

  /**
   * Windows whose smallest holds {@code runs} runs of the coreset. They ignore the pilot's jumps,
   * which may be false, and lie a half-width apart, as exact fits cost more and gain nothing from
   * denser ones.
   */
  public WindowTree tree(WindowLayout windows, Bins bins, double runs) {
    double rows =
        Math.max(
            Math.max(leastRows(), bins.folds.leastRows()),
            runs * bins.sample.size() / bins.coresetRuns());
    return windows.over(bins, bins.givenPieces(), rows, 1);
  }

  /** The weight at which a point's check loss is a negative log-likelihood. */
  public double weight(int point) {
    return coreset.weights[point] / (tau * (1 - tau) * sparsity[coreset.binOf[point]]);
  }

  /**
   * √(tau (1 - tau)) times the sparsity: the standard deviation that one row adds to an estimate.
   */
  public double noise(int bin) {
    return Math.sqrt(tau * (1 - tau)) * sparsity[bin];
  }

  boolean determines(int terms, int rows, int points) {
    return rows * Numbers.tail(tau) >= TAIL_ROWS_PER_TERM * terms
        && points * Numbers.tail(coreset.tau) >= terms;
  }
}
