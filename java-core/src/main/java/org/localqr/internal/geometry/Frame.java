package org.localqr.internal.geometry;

import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;

/**
 * The common scale of several predictors: each is measured from its least value, in robust standard
 * deviations. A periodic one is measured from 0.
 *
 * @param periods 0 for a predictor without one
 */
public record Frame(double[] lowest, double[] highest, double[] units, double[] periods) {
  /** Beyond this, windows that hold enough rows are no longer local. */
  public static final int MOST_PREDICTORS = 4;

  /** The entry that holds a predictor, or a coordinate of points: "x", "x2", "x3" and so on. */
  public static String name(String first, int axis) {
    return axis == 0 ? first : first + (axis + 1);
  }

  /** The number of predictors in the data, or of coordinates of the points. */
  public static int count(Values entries, String first) {
    int count = 1;
    while (entries.has(name(first, count))) {
      count++;
    }
    if (count > MOST_PREDICTORS) {
      throw new Refusal(
          first
              + " has "
              + count
              + " columns, but localqr fits at most "
              + MOST_PREDICTORS
              + " predictors: with more, a window that holds enough rows spans nearly all the data. Choose or combine predictors first");
    }
    return count;
  }

  public int predictors() {
    return units.length;
  }

  /**
   * The scaled point whose fit answers for a given one: wrapped, or moved into the range of the
   * data.
   */
  public double[] inside(double[] point) {
    return Numbers.tabulate(
        point.length,
        axis ->
            (periods[axis] > 0
                    ? Period.wrap(point[axis], periods[axis])
                    : Numbers.clamp(point[axis], lowest[axis], highest[axis]) - lowest[axis])
                / units[axis]);
  }

  public boolean isBeyond(double[] point, int axis) {
    double slack = 1e-12 * (highest[axis] - lowest[axis]);
    return periods[axis] == 0
        && (point[axis] < lowest[axis] - slack || point[axis] > highest[axis] + slack);
  }

  public double[] scaledPeriods() {
    return Numbers.tabulate(units.length, axis -> periods[axis] / units[axis]);
  }
}
