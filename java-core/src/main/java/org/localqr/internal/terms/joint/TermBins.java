package org.localqr.internal.terms.joint;

import java.util.Arrays;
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

  /** The last knot that is not above each row, and the row's share of the way to the next. */
  final char[] cells;

  private final float @Nullable [] shifts;

  private final double period;
  private final int[] occupied;

  private TermBins(
      double[] x, double[] weights, double[] knots, boolean isCategory, double period) {
    this.x = x;
    this.knots = knots;
    this.isCategory = isCategory;
    this.period = period;
    nearest = new char[x.length];
    char[] starts = new char[x.length];
    float[] found = new float[x.length];
    boolean isBetween = place(starts, found);
    cells = isBetween ? starts : nearest;
    shifts = isBetween ? found : null;
    double[] held = totals(weights);
    occupied = IntStream.range(0, knots.length).filter(knot -> held[knot] > 0).toArray();
    shares = new double[size()];
    share(weights);
  }

  /** Fills the arrays of the rows, and says whether any lies between knots. */
  private boolean place(char[] starts, float[] found) {
    IntervalIndex index = new IntervalIndex(knots, knots[0], knots[knots.length - 1]);
    boolean isBetween = false;
    for (int row = 0; row < x.length; row++) {
      if (Double.isNaN(x[row])) {
        nearest[row] = starts[row] = (char) knots.length;
      } else if (knots.length > 1) {
        int cell = index.of(x[row]);
        float along = (float) ((x[row] - knots[cell]) / (knots[cell + 1] - knots[cell]));
        nearest[row] = (char) (cell + (Float.floatToRawIntBits(0.5f - along) >>> 31));
        starts[row] = (char) (along == 1 ? cell + 1 : cell);
        found[row] = along == 1 ? 0 : along;
        isBetween |= found[row] != 0;
      }
    }
    return isBetween;
  }

  /** For rows that are given by their place, among so many. The caller must {@link #share} them. */
  TermBins(char[] nearest, char[] cells, int places) {
    this.nearest = nearest;
    this.cells = cells;
    knots = Numbers.tabulate(places - 1, place -> place);
    shares = new double[places];
    x = new double[0];
    isCategory = false;
    shifts = null;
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
    double[] known = Numbers.known(x);
    if (known.length == 0) {
      return new TermBins(x, weights, new double[1], false, 0);
    }
    double[] ends = period > 0 ? new double[] {0, period} : Numbers.range(known);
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
    float[] along = shifts;
    if (along == null) {
      return totals(ofRows);
    }
    // For each cell, its sum and the part of that which belongs to the next knot.
    double[] pairs = new double[2 * size()];
    for (int row = 0; row < ofRows.length; row++) {
      int at = 2 * cells[row];
      double value = ofRows[row];
      pairs[at + 1] += along[row] * value;
      pairs[at] += value;
    }
    return Numbers.tabulate(
        size(), i -> pairs[2 * i] - pairs[2 * i + 1] + (i == 0 ? 0 : pairs[2 * i - 1]));
  }

  /**
   * Receives two neighbouring places, and the weight of the rows between them times their squared
   * offsets.
   */
  interface Rounding {
    void add(int from, int to, double weight);
  }

  /** For some rows, each with a weight. */
  void forEachRounding(int[] rows, double[] weights, Rounding visitor) {
    forEachRounding(rows, weights, this, 1, visitor);
  }

  /** Along one predictor, whose knots are {@code step} places apart here. */
  final void forEachRounding(
      int[] rows, double[] weights, TermBins along, int step, Rounding visitor) {
    double[] sums = new double[size()];
    float[] shares = along.shifts;
    for (int i = 0; shares != null && i < rows.length; i++) {
      int row = rows[i];
      int isUp = along.nearest[row] - along.cells[row];
      float offset = shares[row] - isUp;
      sums[nearest[row] - step * isUp] += weights[i] * offset * offset;
    }
    for (int place = 0; place < sums.length; place++) {
      if (sums[place] != 0) {
        visitor.add(place, place + step, sums[place]);
      }
    }
  }

  /** See {@link #cells}. */
  final float shift(int row) {
    return shifts == null ? 0 : shifts[row];
  }

  /** Adds a function to the values of some rows. */
  void addTo(double[] ofRows, double[] function, int from, int to) {
    float[] along = shifts;
    if (along == null) {
      for (int row = from; row < to; row++) {
        ofRows[row] += function[nearest[row]];
      }
      return;
    }
    double[] padded = Arrays.copyOf(function, size() + 1);
    for (int row = from; row < to; row++) {
      double next = padded[cells[row] + 1];
      double value = padded[cells[row]];
      ofRows[row] += value + along[row] * (next - value);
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
