package org.localqr.internal.terms.forest;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.IntervalIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * A predictor as trees see it: a small whole number, its code.
 *
 * @param places the ascending cuts between the codes of a number, or the numbers of the categories
 * @param ranks the code of each category. A number has none
 * @param ofGap the code of a missing value
 * @param typical the code of the median row, which stands in for a category that no row had
 */
public record Feature(int axis, double[] places, double[] ranks, int ofGap, int typical) {
  /** A number has at most this many codes. */
  private static final int MOST_CODES = 1024;

  /** Cuts are read from about this many rows. */
  private static final int PROBES = 8192;

  /**
   * A cut lies this far from one value to the next: not quite midway, where a round x would tie.
   */
  private static final double NEARLY_HALF = 0.49987;

  /** Values that differ by less than {@code rounding} get one code. */
  public static Feature ofNumbers(int axis, double[] x, double rounding) {
    double[] known =
        Numbers.sorted(Numbers.known(Numbers.evenlyAmong(x, Math.min(x.length, PROBES))));
    double[] distinct = known.length == 0 ? new double[1] : Numbers.thinned(known, rounding);
    int count = Math.min(distinct.length, MOST_CODES) - 1;
    double[] cuts =
        Numbers.tabulate(
            count,
            i -> {
              int below = (int) ((i + 0.5) * (distinct.length - 1) / count);
              return (1 - NEARLY_HALF) * distinct[below] + NEARLY_HALF * distinct[below + 1];
            });
    int typical = known.length == 0 ? 0 : Numbers.firstAbove(cuts, known[known.length / 2]);
    boolean hasGaps = Arrays.stream(x).anyMatch(Double::isNaN);
    return new Feature(axis, cuts, new double[0], hasGaps ? count + 1 : typical, typical);
  }

  /**
   * Categories are ranked by the first row that has them. Their names must not matter, and a
   * ranking by y would tell the trees about the rows that are held out.
   */
  public static Feature ofCategories(int axis, double[] x, double[] categories) {
    int[] order =
        DoubleStream.concat(Arrays.stream(x), Arrays.stream(categories))
            .filter(value -> !Double.isNaN(value))
            .mapToInt(value -> Arrays.binarySearch(categories, value))
            .distinct()
            .toArray();
    double[] ranks = new double[order.length];
    IntStream.range(0, order.length).forEach(rank -> ranks[order[rank]] = rank);
    double[] ofRows =
        Arrays.stream(x)
            .filter(value -> !Double.isNaN(value))
            .map(value -> ranks[Arrays.binarySearch(categories, value)])
            .sorted()
            .toArray();
    int typical = ofRows.length == 0 ? 0 : (int) ofRows[ofRows.length / 2];
    return new Feature(
        axis, categories, ranks, ofRows.length < x.length ? order.length : typical, typical);
  }

  public boolean isSound(int axes) {
    return axis >= 0 && axis < axes && (!isCategory() || ranks.length == places.length);
  }

  boolean isCategory() {
    return ranks.length > 0;
  }

  /** The codes of the first values. An index finds them faster than a search for each. */
  void write(double[] x, char[] codes) {
    boolean isIndexed = !isCategory() && places.length > 1;
    IntervalIndex index =
        isIndexed ? new IntervalIndex(places, places[0], places[places.length - 1]) : null;
    for (int row = 0; row < codes.length; row++) {
      codes[row] =
          index != null && x[row] >= places[0] && x[row] < places[places.length - 1]
              ? (char) (index.of(x[row]) + 1)
              : code(x[row]);
    }
  }

  public char code(double value) {
    if (Double.isNaN(value)) {
      return (char) ofGap;
    }
    if (!isCategory()) {
      return (char) Numbers.firstAbove(places, value);
    }
    int category = Arrays.binarySearch(places, value + 0.0);
    return (char) (category < 0 ? typical : ranks[category]);
  }
}
