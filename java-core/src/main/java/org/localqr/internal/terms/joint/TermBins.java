package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.IntervalIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * The rows of one predictor on a grid of knots. A function is an array with a value at each knot,
 * and last one for rows that lack the predictor. A number lies between two knots, and its value is
 * interpolated. Binning makes cross-products cheap (Wood, Li, Shaddick and Augustin 2017).
 */
public sealed class TermBins permits PairBins {
  /** Knots at quantiles number about 1.5 √rows, within these limits. */
  private static final int LEAST_KNOTS = 160;

  private static final int MOST_KNOTS = 512;

  private static final double KNOTS_PER_ROOT = 1.5;

  /** Further knots split any cell that is wider than this share of the range. */
  private static final double WIDEST_CELL = 1 / 47.3;

  /** The quantiles are read from about this many rows. */
  private static final int PROBES = 8192;

  public final double[] knots;

  /** The share of the weight at each knot, and last that of the gaps. */
  public final double[] shares;

  final boolean isCategory;

  /** Of each row. */
  final double[] x;

  final char[] nearest;

  /** How far each row lies from its nearest knot towards the next (above 0) or the one before. */
  private final float @Nullable [] offsets;

  private final double period;
  private final int[] occupied;

  private TermBins(
      double[] x, double[] weights, double[] knots, boolean isCategory, double period) {
    this.x = x;
    this.knots = knots;
    this.isCategory = isCategory;
    this.period = period;
    nearest = new char[x.length];
    float[] found = new float[x.length];
    IntervalIndex index = new IntervalIndex(knots, knots[0], knots[knots.length - 1]);
    boolean isBetween = false;
    for (int row = 0; row < x.length; row++) {
      if (Double.isNaN(x[row])) {
        nearest[row] = (char) knots.length;
      } else if (knots.length > 1) {
        int cell = index.of(x[row]);
        float along = (float) ((x[row] - knots[cell]) / (knots[cell + 1] - knots[cell]));
        nearest[row] = (char) (along > 0.5f ? cell + 1 : cell);
        found[row] = along > 0.5f ? along - 1 : along;
        isBetween |= found[row] != 0;
      }
    }
    offsets = isBetween ? found : null;
    double[] held = totals(weights);
    occupied = IntStream.range(0, knots.length).filter(knot -> held[knot] > 0).toArray();
    shares = new double[size()];
    share(weights);
  }

  /** For rows that are given by their place, among so many. The caller must {@link #share} them. */
  TermBins(char[] nearest, int places) {
    this.nearest = nearest;
    knots = Numbers.tabulate(places - 1, place -> place);
    shares = new double[places];
    x = new double[0];
    isCategory = false;
    offsets = null;
    period = 0;
    occupied = new int[0];
  }

  final void share(double[] weights) {
    double total = Numbers.sum(weights);
    double[] sums = gather(weights);
    Arrays.setAll(shares, place -> sums[place] / total);
  }

  public static TermBins ofCategories(double[] codes, double[] weights, double[] categories) {
    return new TermBins(codes, weights, categories, true, 0);
  }

  /** With a period, the knots span it, and x must lie within it. */
  public static TermBins ofNumbers(double[] x, double[] weights, double period) {
    double[] known = Arrays.stream(x).filter(value -> !Double.isNaN(value)).toArray();
    if (known.length == 0) {
      return new TermBins(x, weights, new double[1], false, 0);
    }
    DoubleSummaryStatistics range = Arrays.stream(known).summaryStatistics();
    double[] ends =
        period > 0 ? new double[] {0, period} : new double[] {range.getMin(), range.getMax()};
    double[] probes = Numbers.sorted(Numbers.evenlyAmong(known, Math.min(known.length, PROBES)));
    double[] distinct = Numbers.thinned(probes, 0);
    int count = (int) Numbers.clamp(KNOTS_PER_ROOT * Math.sqrt(x.length), LEAST_KNOTS, MOST_KNOTS);
    double[] quantiles = Numbers.tabulate(count, i -> Numbers.spanning(distinct, i, count));
    double[] knots = Numbers.thinned(Numbers.sorted(Numbers.joined(quantiles, ends)), 0);
    return new TermBins(
        x, weights, knots.length > 2 || period > 0 ? filled(knots) : knots, false, period);
  }

  private static double[] filled(double[] knots) {
    double widest = WIDEST_CELL * (knots[knots.length - 1] - knots[0]);
    DoubleStream.Builder all = DoubleStream.builder().add(knots[0]);
    for (int i = 1; i < knots.length; i++) {
      int parts = (int) Math.ceil((knots[i] - knots[i - 1]) / widest);
      for (int part = 1; part < parts; part++) {
        all.add(knots[i - 1] + (knots[i] - knots[i - 1]) * part / parts);
      }
      all.add(knots[i]);
    }
    return Numbers.thinned(all.build().toArray(), 0);
  }

  /** The same rows, with some more knots. */
  TermBins with(double[] more, double[] weights) {
    double[] all = Numbers.thinned(Numbers.sorted(Numbers.joined(knots, more)), 0);
    return all.length == knots.length ? this : new TermBins(x, weights, all, false, period);
  }

  /** The same rows on at most so many knots, which those with rows have first. */
  TermBins thinned(int most, double[] weights) {
    double[] held = Arrays.stream(occupied).mapToDouble(knot -> knots[knot]).toArray();
    double[] all = period > 0 || held.length == 0 ? knots : held;
    int count = Math.min(most, all.length);
    return new TermBins(
        x, weights, Numbers.tabulate(count, i -> Numbers.spanning(all, i, count)), false, period);
  }

  /** The length of a function. */
  public int size() {
    return knots.length + 1;
  }

  public boolean hasGaps() {
    return shares[knots.length] > 0;
  }

  double period() {
    return period;
  }

  /** Sums a value of each row at its nearest knot. */
  public double[] totals(double[] ofRows) {
    double[] sums = new double[size()];
    for (int row = 0; row < ofRows.length; row++) {
      sums[nearest[row]] += ofRows[row];
    }
    return sums;
  }

  /** Shares a value of each row between its two knots: the transpose of {@link #addTo}. */
  double[] gather(double[] ofRows) {
    float[] off = offsets;
    if (off == null) {
      return totals(ofRows);
    }
    double[] sums = new double[size()];
    for (int row = 0; row < ofRows.length; row++) {
      double moved = Math.abs(off[row]) * ofRows[row];
      sums[nearest[row]] += ofRows[row] - moved;
      sums[neighbour(nearest[row], off[row])] += moved;
    }
    return sums;
  }

  /**
   * Receives two neighbouring places, and the weight of the rows between them times their squared
   * offsets.
   */
  interface Rounding {
    void add(int from, int to, double weight);
  }

  void forEachRounding(double[] weights, Rounding visitor) {
    forEachRounding(weights, this, 1, visitor);
  }

  /** Along one predictor, whose knots are {@code step} places apart here. */
  final void forEachRounding(double[] weights, TermBins along, int step, Rounding visitor) {
    double[] sums = new double[size()];
    float[] off = along.offsets;
    for (int row = 0; off != null && row < weights.length; row++) {
      sums[nearest[row] - step * (Float.floatToRawIntBits(off[row]) >>> 31)] +=
          weights[row] * off[row] * off[row];
    }
    for (int place = 0; place < sums.length; place++) {
      if (sums[place] > 0) {
        visitor.add(place, place + step, sums[place]);
      }
    }
  }

  /** A row on a knot is its own neighbour. */
  private static int neighbour(int knot, float offset) {
    return knot + direction(offset);
  }

  /** The sign, without a branch, which no processor could predict. */
  static int direction(float offset) {
    return Integer.signum(Float.floatToRawIntBits(offset));
  }

  float offset(int row) {
    return offsets == null ? 0 : offsets[row];
  }

  /** Adds a function to the values of some rows. */
  void addTo(double[] ofRows, double[] function, int from, int to) {
    float[] off = offsets;
    for (int row = from; row < to; row++) {
      double value = function[nearest[row]];
      ofRows[row] +=
          off == null
              ? value
              : value + Math.abs(off[row]) * (function[neighbour(nearest[row], off[row])] - value);
    }
  }

  public TermPlaces places() {
    return new TermPlaces(knots, isCategory, period, hasGaps());
  }

  public double valueAt(double[] function, double at) {
    return places().valueAt(function, at);
  }

  /** A function of x at the knots, less its mean over the rows that have an x. Gaps get 0. */
  double[] centred(DoubleUnaryOperator function) {
    return centred(Arrays.stream(knots).map(function).toArray());
  }

  double[] centred(double[] atKnots) {
    double[] values = Arrays.copyOf(atKnots, size());
    double known = 1 - shares[knots.length];
    double mean = known > 0 ? Numbers.dot(shares, values) / known : 0;
    for (int knot = 0; knot < knots.length; knot++) {
      values[knot] -= mean;
    }
    return values;
  }

  /** 1 at one place and 0 elsewhere, less its mean. */
  double[] indicator(int place) {
    return Numbers.tabulate(size(), i -> (i == place ? 1 : 0) - shares[place]);
  }

  /** The mean over the rows of the product of two functions. */
  double meanProduct(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < shares.length; i++) {
      sum += shares[i] * first[i] * second[i];
    }
    return sum;
  }

  /** The knots that are the nearest of some row. */
  int[] occupied() {
    return occupied;
  }
}
