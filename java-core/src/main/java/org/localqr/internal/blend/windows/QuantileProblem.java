package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.data.Numbers;

/**
 * What the exact fits of one level are made to.
 *
 * @param responses one for each point of the sketch
 * @param sparsity for each cell, the inverse density of the responses at the level
 */
public record QuantileProblem(Sketch sketch, double tau, double[] responses, double[] sparsity) {
  /** Rows that a window needs beyond the quantile, for each coefficient. */
  private static final double TAIL_ROWS_PER_TERM = 2;

  /** No window holds fewer rows than this, or fewer than the next beyond the quantile. */
  private static final double LEAST_ROWS = 20;

  private static final double LEAST_TAIL_ROWS = 4;

  public double leastRows() {
    return Math.max(LEAST_ROWS, LEAST_TAIL_ROWS / Numbers.tail(tau));
  }

  /**
   * Windows down to some runs of a sketch. They ignore the pilot's jumps, which may be false, and
   * lie a half-width apart, as exact fits cost more and gain nothing from denser ones.
   */
  public WindowTree tree(Windows windows, Cells cells, double runs) {
    double rows =
        Math.max(
            Math.max(leastRows(), cells.folds.leastRows()),
            runs * cells.sample.size() / cells.sketchRuns());
    return windows.over(cells, cells.onePiece(), rows, 1);
  }

  /** The weight at which a point's check loss is a negative log-likelihood. */
  public double weight(int point) {
    return sketch.weights[point] / (tau * (1 - tau) * sparsity[sketch.cellOf[point]]);
  }

  /** The standard deviation that one row adds to an estimate of the level. */
  public double noise(int cell) {
    return Math.sqrt(tau * (1 - tau)) * sparsity[cell];
  }

  boolean determines(int terms, int rows, int points) {
    return rows * Numbers.tail(tau) >= TAIL_ROWS_PER_TERM * terms
        && points * Numbers.tail(sketch.tau) >= terms;
  }
}
