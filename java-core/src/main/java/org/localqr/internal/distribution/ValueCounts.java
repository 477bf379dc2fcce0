package org.localqr.internal.distribution;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;

/** How often each value of y occurs, and which values are therefore {@link PointMasses}. */
final class ValueCounts {
  /** A mass at either end of y has at least this many rows. */
  private static final double LEAST_ROWS = 5;

  /** Any mass has this share of the rows in the stretch of x where it occurs. */
  private static final double LEAST_SHARE = 0.02;

  /** Rounding ties a few rows by chance, so a mass within the range of y needs this many. */
  private static final double INNER_ROWS = 10;

  /** Or this share of the rows, in a small sample. */
  private static final double INNER_SHARE = 0.1;

  /** A share of 2% shows in this many rows, so no more are counted. */
  private static final int MOST_ROWS = 20_000;

  /** With more steps than this, a grid is as good as continuous. */
  private static final int MOST_STEPS = 2000;

  /** A value is on a grid within this share of a step. */
  private static final double OFF_GRID = 1e-6;

  /** The density beside a mass is read from this share of its rows on each side. */
  private static final double BESIDE_SHARE = 0.25;

  private final double[] distinct;
  private final double[] counts;
  private final boolean[] isMass;

  /** The spacing of y if it is discrete, as counts are, and else 0. */
  private final double step;

  ValueCounts(SortedRows rows, int copies) {
    int size = Math.min(rows.size(), MOST_ROWS);
    double[] y = Numbers.evenlyAmong(rows.y(), size);
    double[] weights = rows.weights() == null ? null : Numbers.evenlyAmong(rows.weights(), size);
    double[] extremes = {
      Arrays.stream(rows.y()).min().orElseThrow(), Arrays.stream(rows.y()).max().orElseThrow()
    };
    distinct = Numbers.thinned(Numbers.sorted(Numbers.joined(y, extremes)), 0);
    counts = new double[distinct.length];
    double[] places = new double[distinct.length];
    double[] squares = new double[distinct.length];
    for (int row = 0; row < size; row++) {
      int i = Numbers.firstAtLeast(distinct, y[row]);
      double count = (weights == null ? 1 : Math.min(1, weights[row])) / copies;
      counts[i] += count;
      places[i] += count * row;
      squares[i] += count * row * row;
    }
    isMass = new boolean[distinct.length];
    double inMasses = 0;
    double inner = Numbers.clamp(INNER_SHARE * Numbers.sum(counts), LEAST_ROWS, INNER_ROWS);
    for (int i = 0; i < distinct.length; i++) {
      // The length of an even stretch with the same variance.
      double stretch =
          Math.sqrt(
              12 * Math.max(0, squares[i] / counts[i] - Numbers.square(places[i] / counts[i])));
      isMass[i] =
          distinct.length == 1
              || (counts[i] >= (i == 0 || i == distinct.length - 1 ? LEAST_ROWS : inner)
                  && counts[i] * copies >= LEAST_SHARE * Math.min(stretch, size));
      inMasses += isMass[i] ? counts[i] : 0;
    }
    step = 2 * inMasses > Numbers.sum(counts) ? stepOfGrid(rows.y()) : 0;
  }

  /** False if y plainly has neither a {@link #floor} nor a {@link #ceiling}. It needs no sort. */
  static boolean mayPile(double[] y) {
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    double least = range.getMin();
    double most = range.getMax();
    return least == most
        || (least >= 0 && least == Math.rint(least))
        || Arrays.stream(y).filter(value -> value == least || value == most).count() >= LEAST_ROWS;
  }

  private double stepOfGrid(double[] y) {
    double range = distinct[distinct.length - 1] - distinct[0];
    double least =
        IntStream.range(1, distinct.length)
            .mapToDouble(i -> distinct[i] - distinct[i - 1])
            .min()
            .orElse(0);
    if (!(range / least <= MOST_STEPS)) {
      return 0;
    }
    double found = range / Math.rint(range / least);
    return Arrays.stream(y)
            .map(value -> (value - distinct[0]) / found)
            .allMatch(steps -> Math.abs(steps - Math.rint(steps)) < OFF_GRID)
        ? found
        : 0;
  }

  /** Ascending. A grid goes on past the data, for the sake of the far tails. */
  double[] masses() {
    if (step == 0) {
      return IntStream.range(0, distinct.length)
          .filter(i -> isMass[i])
          .mapToDouble(i -> distinct[i])
          .toArray();
    }
    int steps = (int) Math.rint((distinct[distinct.length - 1] - distinct[0]) / step);
    double floor = floor();
    double ceiling = ceiling();
    DoubleStream grid =
        IntStream.rangeClosed(-2 * steps, 3 * steps).mapToDouble(k -> seen(distinct[0] + k * step));
    return grid.filter(value -> value >= floor && value <= ceiling).toArray();
  }

  /** A point of the grid as the data spell it. */
  private double seen(double value) {
    int i = Numbers.firstAtLeast(distinct, value - step / 2);
    return i < distinct.length && distinct[i] < value + step / 2 ? distinct[i] : value;
  }

  boolean holdsBetween(double low, double high) {
    return Numbers.firstAbove(distinct, low) < Numbers.firstAtLeast(distinct, high);
  }

  /** Counts stop at 0 even where few rows show it. */
  double floor() {
    boolean areCounts = step == 1 && distinct[0] >= 0 && distinct[0] == Math.rint(distinct[0]);
    return isBoundaryAtom(0, 1) ? distinct[0] : areCounts ? 0 : Double.NEGATIVE_INFINITY;
  }

  double ceiling() {
    int last = distinct.length - 1;
    return isBoundaryAtom(last, last - 1) ? distinct[last] : Double.POSITIVE_INFINITY;
  }

  /**
   * An end is a floor or a ceiling if counts that went on at their last ratio would put LEAST_ROWS
   * rows beyond it.
   */
  private boolean isBoundaryAtom(int end, int inner) {
    return distinct.length == 1
        || (isMass[end] && counts[end] * Math.min(1, counts[end] / counts[inner]) >= LEAST_ROWS);
  }

  double median() {
    double left = Numbers.sum(counts) / 2;
    int i = 0;
    for (; i + 1 < counts.length && left > counts[i]; i++) {
      left -= counts[i];
    }
    return distinct[i];
  }

  /** The length that the rows of a value would fill if they were as dense as those beside it. */
  double widthAtNearbyDensity(double value) {
    int own = Arrays.binarySearch(distinct, value);
    if (own < 0 || !isMass[own]) {
      return 0;
    }
    double rows = 0;
    double length = 0;
    for (int side = -1; side <= 1; side += 2) {
      int first = own + side;
      int next = first;
      double found = 0;
      for (;
          next >= 0
              && next < counts.length
              && found < Math.max(LEAST_ROWS, BESIDE_SHARE * counts[own]);
          next += side) {
        found += counts[next];
      }
      if (found > 0) {
        // The gap to a distant missing-value code, such as -999, says nothing about the density
        // beyond it.
        double spanned = Math.abs(distinct[next - side] - distinct[first]);
        rows += found;
        length += spanned > 0 ? spanned + step : Math.abs(distinct[first] - value);
      }
    }
    return rows > 0 ? counts[own] * length / rows : 0;
  }
}
