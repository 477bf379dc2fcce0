package org.localqr.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.RadixSort;
import org.localqr.internal.run.Job;

/**
 * An order of a table's rows that looks random, and depends neither on the order in which rows and
 * columns were given nor on their units.
 */
final class RowOrder {
  private static final int INDEX_BITS = RadixSort.INDEX_BITS;

  /** Equal predictors count as always giving one y if they give at most this many on average. */
  private static final double ONE_RESPONSE = 1.1;

  private final double[] y;
  private final double[][] x;
  private final long[] hashes;

  /** The response and the predictors, and then whatever else tells two rows apart. */
  private final List<double[]> tieBreakers = new ArrayList<>();

  RowOrder(double[] y, double[][] x, Axes axes, List<double[]> others, long seed, Job job) {
    this.y = y;
    this.x = x;
    int[] ofY = ranks(y);
    hashes = Arrays.stream(ofY).mapToLong(rank -> mixed(mixed(seed) + rank)).toArray();
    long[] signatures = new long[x.length];
    job.forEach(x.length, axis -> signatures[axis] = include(axis, axes.isCategory(axis), ofY));
    tieBreakers.add(y);
    IntStream.range(0, x.length)
        .boxed()
        .sorted(Comparator.comparingLong(axis -> signatures[axis]))
        .forEach(axis -> tieBreakers.add(x[axis]));
    tieBreakers.addAll(others);
  }

  /** The numbers of categories follow their names, so they stay out of the hashes. */
  private long include(int axis, boolean isCategory, int[] ofY) {
    int[] ranks = ranks(x[axis]);
    long signature = 0;
    long[] own = new long[ranks.length];
    for (int row = 0; row < ranks.length; row++) {
      own[row] = mixed(ranks[row]);
      signature += mixed(own[row] + ofY[row]);
    }
    synchronized (hashes) {
      for (int row = 0; row < own.length && !isCategory; row++) {
        hashes[row] += own[row];
      }
    }
    return signature;
  }

  /** The number of smaller distinct values, which copies of a row do not change. */
  private static int[] ranks(double[] given) {
    double[] values =
        Numbers.known(given).length == given.length
            ? given
            : Arrays.stream(given).map(x -> Double.isNaN(x) ? Double.MAX_VALUE : x).toArray();
    int[] order = Numbers.ascending(values);
    int[] ranks = new int[order.length];
    // Read in a pass of their own, since cache misses overlap only if no branch waits for them.
    double[] sorted = Numbers.at(given, order);
    for (int i = 1, rank = 0; i < order.length; i++) {
      rank += Double.compare(sorted[i], sorted[i - 1]) == 0 ? 0 : 1;
      ranks[order[i]] = rank;
    }
    return ranks;
  }

  private static long mixed(long value) {
    return new SplittableRandom(value).nextLong();
  }

  /** The rows in this order. Equal ones are neighbours. */
  int[] rows() {
    long[] keys = new long[y.length];
    Arrays.setAll(keys, row -> hashes[row] << INDEX_BITS | row);
    RadixSort.sort(keys);
    int[] rows = Arrays.stream(keys).mapToInt(RadixSort::rowOf).toArray();
    for (int from = 0, to = 1; from < rows.length; from = to++) {
      while (to < rows.length && keys[to] >> INDEX_BITS == keys[from] >> INDEX_BITS) {
        to++;
      }
      if (to - from > 1) {
        int[] tied =
            Arrays.stream(rows, from, to).boxed().sorted(this::compare).mapToInt(i -> i).toArray();
        System.arraycopy(tied, 0, rows, from, tied.length);
      }
    }
    return rows;
  }

  private int compare(int first, int second) {
    for (double[] column : tieBreakers) {
      if (Double.compare(column[first], column[second]) != 0) {
        return Double.compare(column[first], column[second]);
      }
    }
    return 0;
  }

  /**
   * Where each run of copies starts among the ordered rows. Cross-validation would take copies as
   * proof of each other. But where equal predictors give different y, equal rows are no copies.
   */
  int[] startsOfCopies(int[] rows) {
    int[] starts =
        IntStream.range(0, rows.length)
            .filter(i -> i == 0 || !areEqual(rows[i - 1], rows[i]))
            .toArray();
    return starts.length == rows.length || starts.length <= ONE_RESPONSE * distinctPoints()
        ? starts
        : Numbers.upTo(rows.length);
  }

  private boolean areEqual(int first, int second) {
    return y[first] == y[second]
        && Arrays.stream(x).allMatch(column -> Double.compare(column[first], column[second]) == 0);
  }

  private long distinctPoints() {
    long[] points = new long[y.length];
    for (double[] column : x) {
      Arrays.setAll(points, row -> mixed(points[row] ^ Double.doubleToLongBits(column[row])));
    }
    Arrays.sort(points);
    return IntStream.range(0, points.length)
        .filter(i -> i == 0 || points[i] != points[i - 1])
        .count();
  }
}
