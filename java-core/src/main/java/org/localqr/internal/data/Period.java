package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * A periodic predictor is wrapped into one period, and its rows are continued past both ends. The
 * two copies of a curve then fade into each other around the seam. A period of 0 means none.
 */
public final class Period {
  /** The fade reaches this share of the period to each side of the seam. */
  public static final double FADE = 0.25;

  private Period() {}

  /** Reduces a value to the range from 0 up to the period, if there is one. */
  public static double wrap(double value, double period) {
    if (period == 0) {
      return value;
    }
    double wrapped = value - period * Math.floor(value / period);
    return wrapped >= period || wrapped < 0 ? 0 : wrapped;
  }

  /** The rows of a periodic sample, continued for half a period on both sides. */
  public static SortedRows unrolled(SortedRows rows, double period) {
    double[] x = rows.x();
    int n = rows.size();
    int before = n - Numbers.firstAtLeast(x, period / 2);
    int after = Numbers.firstAbove(x, period / 2);
    int size = before + n + after;
    return rows.select(IntStream.range(0, size).map(i -> (i - before + n) % n).toArray())
        .withX(
            Numbers.tabulate(
                size, i -> x[(i - before + n) % n] + period * Math.floorDiv(i - before, n)));
  }

  /** The same for rows that start with a coordinate for each of the periods. */
  public static List<double[]> unrolled(List<double[]> rows, double[] periods) {
    List<double[]> all = new ArrayList<>(rows);
    for (int axis = 0; axis < periods.length; axis++) {
      for (int i = periods[axis] > 0 ? all.size() - 1 : -1; i >= 0; i--) {
        double[] copy = all.get(i).clone();
        copy[axis] += copy[axis] < periods[axis] / 2 ? periods[axis] : -periods[axis];
        all.add(copy);
      }
    }
    return all;
  }

  /** The mean of the two copies at a seam, which is exact where they agree. */
  public static double faded(double share, double first, double second) {
    return first == second ? first : share * first + (1 - share) * second;
  }

  /** The weight of the copy that runs through 0, at an offset from the seam in periods. */
  public static double seamShare(double offset) {
    double u = Numbers.clamp(offset / (2 * FADE) + 0.5, 0, 1);
    return u * u * (3 - 2 * u);
  }
}
