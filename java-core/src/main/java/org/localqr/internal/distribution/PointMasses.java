package org.localqr.internal.distribution;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Sized;

/**
 * The point masses of y, and a latent scale on which each is an interval. Spread over those, zeros
 * and counts have smooth quantile curves (Machado and Santos Silva 2005). Without masses, the
 * latent scale is y itself.
 */
public final class PointMasses implements Sized {
  /** A mass is widened until it is at most this many times as dense as the rows beside it. */
  private static final double DENSER = 1.5;

  private final double[] values;
  private final double[] starts;
  private final double[] ends;

  /** Whether y can lie between each mass and the one before; the last is for beyond them all. */
  private final boolean[] isOpen;

  /** The latent value less y, in each of those stretches. */
  private final double[] shifts;

  private final double floor;
  private final double ceiling;
  private final double[] piles;

  /**
   * From rows that are each there {@code copies} times. Duplicates must not pass for a mass, so if
   * any is found, the rows are taken as the blend counts them.
   */
  public static PointMasses of(SortedRows rows, Supplier<SortedRows> counted, int copies) {
    ValueCounts ties = new ValueCounts(new SortedRows(rows.x(), rows.y(), null), copies);
    double[] values = ties.masses();
    if (values.length > 0) {
      ties = new ValueCounts(counted.get(), copies);
      values = ties.masses();
    }
    return new PointMasses(ties, values, ties.floor(), ties.ceiling());
  }

  /** The floor and the ceiling that the rows pile up on. Either is infinite if there is none. */
  public static double[] piles(SortedRows rows, int copies) {
    if (!ValueCounts.mayPile(rows.y())) {
      return new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    }
    ValueCounts ties = new ValueCounts(rows, copies);
    return new double[] {ties.floor(), ties.ceiling()};
  }

  /**
   * For a convex or concave curve, only the floor and the ceiling count: a staircase is neither.
   */
  public PointMasses forShape(boolean hasConvexity) {
    return hasConvexity ? new PointMasses(floor, ceiling, new double[0]) : this;
  }

  /** With a floor or a ceiling of 0 where y never changes its sign, and has no nearer one. */
  public PointMasses keepingSign(double[] y) {
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    return new PointMasses(
        this,
        range.getMin() >= 0 ? Math.max(floor, 0) : floor,
        range.getMax() <= 0 ? Math.min(ceiling, 0) : ceiling,
        piles);
  }

  /**
   * With a first mass of 0 reaching up to the least positive value, which becomes a mass without
   * width. Under the log a zero is censored there, so any level below it is 0.
   */
  public PointMasses withZeroUpTo(double least) {
    double start = below(least);
    if (values.length == 0 || values[0] != 0 || upTo(least) != start) {
      return this;
    }
    double[][] parts = parts();
    double[][] first = {
      {0, least}, {starts[0], start}, {start, start}, {shifts[0], shifts[1]}, {parts[5][0], 0}
    };
    for (int k = 1; k < parts.length; k++) {
      parts[k] = Numbers.joined(first[k - 1], Arrays.copyOfRange(parts[k], 1, parts[k].length));
    }
    return new PointMasses(parts);
  }

  /** Without a floor or a ceiling that some values pass. */
  public PointMasses reaching(double[] y) {
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    double[] kept = {
      range.getMin() < floor ? Double.NEGATIVE_INFINITY : floor,
      range.getMax() > ceiling ? Double.POSITIVE_INFINITY : ceiling
    };
    return new PointMasses(this, kept[0], kept[1], kept);
  }

  private PointMasses(PointMasses other, double floor, double ceiling, double[] piles) {
    this.floor = floor;
    this.ceiling = ceiling;
    this.piles = piles;
    values = other.values;
    starts = other.starts;
    ends = other.ends;
    isOpen = other.isOpen;
    shifts = other.shifts;
  }

  /** From the {@link #parts} of another. */
  public PointMasses(double[][] parts) {
    this(parts[0][0], parts[0][1], parts[1]);
    Arrays.setAll(piles, side -> parts[0][2 + side]);
    Arrays.setAll(starts, i -> parts[2][i]);
    Arrays.setAll(ends, i -> parts[3][i]);
    Arrays.setAll(shifts, i -> parts[4][i]);
    IntStream.range(0, isOpen.length).forEach(i -> isOpen[i] = parts[5][i] != 0);
  }

  /** All that it holds, for saving. */
  public double[][] parts() {
    return new double[][] {
      {floor, ceiling, piles[0], piles[1]},
      values,
      starts,
      ends,
      shifts,
      Numbers.tabulate(isOpen.length, i -> isOpen[i] ? 1 : 0)
    };
  }

  /** The floor (-1) or the ceiling (1), if it is more than the sign of y. */
  public double pile(int side) {
    return piles[side < 0 ? 0 : 1];
  }

  public double[] values() {
    return values;
  }

  private PointMasses(double floor, double ceiling, double[] values) {
    piles = new double[] {floor, ceiling};
    this.floor = floor;
    this.ceiling = ceiling;
    this.values = values;
    starts = new double[values.length];
    ends = new double[values.length];
    isOpen = new boolean[values.length + 1];
    Arrays.fill(isOpen, true);
    shifts = new double[values.length + 1];
  }

  private PointMasses(ValueCounts ties, double[] values, double floor, double ceiling) {
    this(floor, ceiling, values);
    for (int i = 1; i < values.length; i++) {
      isOpen[i] = ties.holdsBetween(values[i - 1], values[i]);
    }
    // Counting outwards from the bulk of y, a distant missing-value code costs the other values no
    // digits.
    int middle = Numbers.firstAbove(values, ties.median());
    for (int i = middle; i < values.length; i++) {
      starts[i] = i == middle || isOpen[i] ? values[i] + shifts[i] : ends[i - 1];
      ends[i] = starts[i] + width(ties, i);
      shifts[i + 1] = ends[i] - values[i];
    }
    for (int i = middle - 1; i >= 0; i--) {
      ends[i] = isOpen[i + 1] ? values[i] + shifts[i + 1] : starts[i + 1];
      starts[i] = ends[i] - width(ties, i);
      shifts[i] = starts[i] - values[i];
    }
  }

  private double width(ValueCounts ties, int mass) {
    double below = isOpen[mass] ? Double.POSITIVE_INFINITY : values[mass] - values[mass - 1];
    double above = isOpen[mass + 1] ? Double.POSITIVE_INFINITY : values[mass + 1] - values[mass];
    double step = isOpen[mass] && isOpen[mass + 1] ? 0 : Math.min(below, above);
    double width = Math.max(step, ties.widthAtNearbyDensity(values[mass]) / DENSER);
    return width > 0 ? width : Math.max(1, Math.abs(values[mass]));
  }

  public boolean isEmpty() {
    return values.length == 0;
  }

  /** A value that the data pile up on and never pass, or else minus infinity. */
  public double floor() {
    return floor;
  }

  public double ceiling() {
    return ceiling;
  }

  @Override
  public long bytes() {
    return 40L * values.length;
  }

  /** The rows on the latent scale. Those of a mass cover its interval evenly all along x. */
  public SortedRows jittered(SortedRows rows) {
    int[] seen = new int[values.length];
    IntToDoubleFunction inTurn =
        i -> starts[i] + (ends[i] - starts[i]) * Numbers.scattered(7 * i + seen[i]++);
    return rows.withY(Numbers.tabulate(rows.size(), row -> latent(rows.y()[row], inTurn)));
  }

  /** The latent value below which y is smaller than a given one. */
  public double below(double y) {
    return latent(y, i -> starts[i]);
  }

  /** The latent value up to which y is at most a given one. */
  public double upTo(double y) {
    return latent(y, i -> ends[i]);
  }

  private double latent(double y, IntToDoubleFunction withinMass) {
    int i = Numbers.firstAtLeast(values, y);
    if (i < values.length && values[i] == y) {
      return withinMass.applyAsDouble(i);
    }
    return isOpen[i] ? y + shifts[i] : starts[i];
  }

  /**
   * The nearest latent value that agrees with a quantile. One that lies between two masses, where y
   * cannot, agrees with both.
   */
  public double agreeing(double latent, double quantile) {
    int i = Numbers.firstAtLeast(values, quantile);
    if (i < values.length && values[i] == quantile) {
      return Numbers.clamp(latent, starts[i], ends[i]);
    }
    return isOpen[i] ? quantile + shifts[i] : Numbers.clamp(latent, starts[i - 1], ends[i]);
  }

  /**
   * A confidence limit of a quantile, moved to where y can lie: within the floor and the ceiling,
   * and out to the nearer of two masses that have nothing between them. It never passes the
   * estimate.
   */
  public double limit(double limit, double estimate) {
    double nearer = nearest(limit);
    double outer = limit < estimate ? Math.min(limit, nearer) : Math.max(limit, nearer);
    return Numbers.clamp(outer, Math.min(floor, estimate), Math.max(ceiling, estimate));
  }

  /** A value itself, or the nearer of two masses that have nothing between them. */
  public double nearest(double y) {
    int i = Numbers.firstAtLeast(values, y);
    return isOpen[i] ? y : y - values[i - 1] < values[i] - y ? values[i - 1] : values[i];
  }

  /**
   * From a mass to the nearer of those beside it with nothing between, as among counts. It is 0 for
   * any other y.
   */
  public double step(double y) {
    int i = Arrays.binarySearch(values, y);
    if (i < 0 || (isOpen[i] && isOpen[i + 1])) {
      return 0;
    }
    return Math.min(
        isOpen[i] ? Double.POSITIVE_INFINITY : y - values[i - 1],
        isOpen[i + 1] ? Double.POSITIVE_INFINITY : values[i + 1] - y);
  }

  /**
   * A quantile of counts is the smooth one, rounded to a step. This is the variance of that, near a
   * value.
   */
  public double roundingVariance(double y) {
    return Numbers.square(step(nearest(y))) / 12;
  }

  /** The y of a latent value. */
  public double value(double latent) {
    int i = Numbers.firstAtLeast(ends, latent);
    if (i < values.length && latent >= starts[i]) {
      return values[i];
    }
    return Numbers.clamp(
        latent - shifts[i],
        i > 0 ? values[i - 1] : Double.NEGATIVE_INFINITY,
        i < values.length ? values[i] : Double.POSITIVE_INFINITY);
  }
}
