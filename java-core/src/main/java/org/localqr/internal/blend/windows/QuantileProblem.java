package org.localqr.internal.blend.windows;

import java.util.Arrays;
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
    double rows = Math.max(leastRows(), runs * cells.sample.size() / cells.sketchRuns());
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

  /** The points of one window, with its own fit at them. */
  final class Evidence {
    final int[] points;
    final double[] y;
    final double[] own;

    /** For each point, its weight in the likelihood, and the furthest that a fit may move. */
    private final double[] weights;

    private final double[] reaches;

    /** {@code says} are the points' weights in the window's fit. */
    Evidence(int[] points, double[] says) {
      this.points = points;
      y = new double[points.length];
      own = new double[y.length];
      weights = new double[y.length];
      reaches = new double[y.length];
      double deviation = Math.sqrt(tau * (1 - tau));
      for (int i = 0; i < y.length; i++) {
        y[i] = responses[points[i]];
        reaches[i] = deviation * sparsity[sketch.cellOf[points[i]]];
        weights[i] = says[i] / (deviation * reaches[i]);
      }
    }

    /** The height of a flat fit if more points share it than the fit must pass through, or NaN. */
    double pointMass(double height, int terms) {
      return Arrays.stream(y).filter(value -> value == height).count() > terms
          ? height
          : Double.NaN;
    }

    /**
     * How much a rival fit would gain by moving towards the window's own. The move is bounded, so
     * that far rows count by their number and not by their distance.
     */
    double excess(double[] rival) {
      double level = sketch.tau;
      double sum = 0;
      for (int i = 0; i < y.length; i++) {
        // Without branches, which the signs of noise would defeat.
        double move = Math.min(reaches[i], Math.max(-reaches[i], own[i] - rival[i]));
        double crossed = Math.min(Math.max(move, 0), Math.max(Math.min(move, 0), y[i] - rival[i]));
        sum += weights[i] * (level * move + Math.abs(crossed) - Math.max(move, 0));
      }
      return sum;
    }
  }
}
