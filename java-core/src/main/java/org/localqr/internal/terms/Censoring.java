package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.distribution.BaselineQuantiles;
import org.localqr.internal.numeric.Numbers;

/**
 * Rows that pile up on a floor or a ceiling of y, which no sum could follow. They stand for values
 * beyond it, drawn from the present fit. Cutting the levels at the pile then undoes that.
 */
final class Censoring {
  /** The scale of a logistic distribution whose mean size is 1. */
  private static final double LOGISTIC = 0.72;

  /** With fewer rows between the piles, nothing would hold the scale. */
  private static final int LEAST_OPEN_ROWS = 10;

  /** Beyond this many scales, the distribution counts as ending. */
  private static final double FURTHEST = 30;

  private final double[] limits;
  private final int[][] rows = new int[2][];

  /** {@code limits} are the floor and the ceiling, each infinite for none. */
  Censoring(double[] y, double[] limits) {
    this.limits = limits;
    rows[0] = IntStream.range(0, y.length).filter(row -> y[row] <= limits[0]).toArray();
    rows[1] = IntStream.range(0, y.length).filter(row -> y[row] >= limits[1]).toArray();
    if (y.length - rows[0].length - rows[1].length < LEAST_OPEN_ROWS) {
      Arrays.fill(rows, new int[0]);
    }
  }

  /**
   * Each row keeps its own share of the distribution beyond its limit, so the rounds can settle.
   */
  void draw(double[] y, double[] centres, double[] spreads) {
    for (int side = 0; side < 2; side++) {
      int sign = 1 - 2 * side;
      for (int i = 0; i < rows[side].length; i++) {
        int row = rows[side][i];
        double scale = LOGISTIC * spreads[row];
        double edge = Math.max(sign * (limits[side] - centres[row]) / scale, -FURTHEST);
        double drawn =
            BaselineQuantiles.logit(Numbers.scattered(i) * BaselineQuantiles.levelOf(edge));
        y[row] = limits[side] + sign * scale * (drawn - edge);
      }
    }
  }
}
