package org.localqr.internal.local.solver;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;

/** The distance from a guess beyond which rows are aggregated into sums. One thread owns each. */
final class AggregationMargin {
  /** The margin is read from this many rows. It affects only the time taken. */
  private static final int PROBES = 40;

  /** From this share of the rows on, all are kept. */
  private static final double MOST_SHARE = 0.75;

  private final double[] probes = new double[PROBES];

  /** A distance from the guess within which about this share of the rows lie. */
  double holding(double share, Window window, Polynomial guess) {
    if (share >= MOST_SHARE) {
      return Double.POSITIVE_INFINITY;
    }
    SortedRows sample = window.sample();
    // The probes resolve only larger shares; near the fit the share grows linearly with distance.
    int rank = Math.max(6, (int) (share * PROBES));
    Arrays.fill(probes, 0, rank, Double.POSITIVE_INFINITY);
    double stride = (double) window.size() / PROBES;
    double perScale = 1 / guess.scale();
    double[] c = guess.coefficients;
    for (int i = 0; i < PROBES; i++) {
      int row = window.from() + (int) ((i + 0.5) * stride);
      double t = (sample.x()[row] - guess.origin()) * perScale;
      double distance = Math.abs(sample.y()[row] - c[0] - t * (c[1] + t * (c[2] + t * c[3])));
      int place = rank;
      for (; place > 0 && distance < probes[place - 1]; place--) {
        probes[place] = probes[place - 1];
      }
      probes[place] = distance;
    }
    double size = 0;
    for (double coefficient : guess.coefficients) {
      size += Math.abs(coefficient);
    }
    // Rows on the fit must stay near, whatever rounding does to their residuals.
    return Math.max(probes[rank - 1] * share * PROBES / rank, 1e-11 * size + Double.MIN_NORMAL);
  }

  /** A bound on how far two polynomials differ in their window. */
  static double move(double[] from, double[] to) {
    double move = 0;
    for (int m = 0; m < from.length; m++) {
      move += Math.abs(to[m] - from[m]);
    }
    return move;
  }

  /** Whether no aggregated row can have changed sides, with room for rounding. */
  static boolean holds(double margin, double move) {
    return move < 0.99 * margin;
  }
}
