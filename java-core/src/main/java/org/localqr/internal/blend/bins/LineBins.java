package org.localqr.internal.blend.bins;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Bins along one predictor. Each holds one distinct x, until there are too many of those. */
public final class LineBins extends Bins {
  /** Values of x within this share of the typical spacing differ only by rounding, and are tied. */
  private static final double TIED = 1e-7;

  /**
   * The pilot's smallest window holds this many bins: enough for a quadratic when a fold is held
   * out.
   */
  private static final double FINEST_BINS = 7;

  /** Or this share of the bins, if that is less. */
  private static final double FINEST_SHARE = 1 / 150.0;

  /** A bin is at most this many times as wide as it would be on an even design. */
  private static final double WIDEST = 4;

  /**
   * Past this {@link Warp#unevenness}, curves are also fitted against the ranks of x, which suit a
   * skewed design.
   */
  private static final double UNEVEN = 0.1;

  /** A coreset has at least this many runs, whose four points each keep exact fits quick. */
  private static final int CORESET_RUNS = 144;

  /** With refined bins, it has a run for this many of them. */
  private static final int BINS_PER_RUN = 8;

  /** The degrees of a level's direct fits. Cubics would be too noisy. */
  private static final int[] DIRECT_DEGREES = {0, 1, 2};

  /** The weighted mean x of each bin. */
  public final double[] x;

  /** The coordinate of each bin in which polynomials are fitted. */
  public final double[] places;

  /** The ascending x of the given jumps. Each is the start of a bin. */
  final double[] jumps;

  private LineBins(
      SortedRows sample,
      int[] starts,
      double[] jumps,
      int copies,
      Folds folds,
      UnaryOperator<double[]> placing,
      Job job) {
    super(sample, starts, copies, folds);
    this.jumps = jumps;
    x = new double[size()];
    forEach(job, bin -> x[bin] = meanX(bin));
    places = placing.apply(x);
  }

  private LineBins(LineBins other, SortedRows sample, Folds folds, double[] places) {
    super(sample, other.starts, other.copies, folds);
    jumps = other.jumps;
    x = other.x;
    this.places = places;
  }

  /** About {@code count} bins, or one for each distinct x if there are fewer rows than that. */
  public static LineBins about(int count, SortedRows sample, double[] given, int copies, Job job) {
    double[] jumps = withRows(given, sample.x());
    IntStream cuts = Arrays.stream(jumps).mapToInt(jump -> Numbers.firstAtLeast(sample.x(), jump));
    int rows = (sample.size() - 1) / count + 1;
    double width = sample.range() / count * WIDEST;
    return new LineBins(
        sample,
        Numbers.withoutRepeats(
            IntStream.concat(cuts, Arrays.stream(starts(sample.x(), rows, width)))
                .sorted()
                .toArray()),
        jumps,
        copies,
        Folds.INTERLEAVED,
        x -> Warp.shorteningGaps(x).places(),
        job);
  }

  /** One group of the rows may lack a side of a jump. */
  private static double[] withRows(double[] jumps, double[] xs) {
    DoubleStream.Builder kept = DoubleStream.builder();
    int start = 0;
    for (double jump : jumps) {
      int cut = Numbers.firstAtLeast(xs, jump);
      if (Math.min(cut - start, xs.length - cut) >= Limits.PIECE_ROWS) {
        kept.add(jump);
        start = cut;
      }
    }
    return kept.build().toArray();
  }

  @Override
  public int[] givenPieces() {
    IntStream cuts =
        Arrays.stream(jumps).mapToInt(jump -> binOf(Numbers.firstAtLeast(sample.x(), jump)));
    return IntStream.concat(cuts, IntStream.of(0, size())).sorted().toArray();
  }

  /** Bins of at least {@code rows} rows, unless wider than {@code width}. */
  private static int[] starts(double[] xs, int rows, double width) {
    double tied = tied(xs);
    IntStream.Builder cuts = IntStream.builder().add(0);
    for (int start = 0; start < xs.length; ) {
      double last = xs[Math.min(start + rows, xs.length) - 1];
      start = Numbers.firstAbove(xs, Math.min(last, xs[start] + width) + tied);
      cuts.add(start);
    }
    return cuts.build().toArray();
  }

  /** Each bin in some parts; or these same bins, if none can be split. */
  public LineBins split(int[] parts, Job job) {
    IntStream.Builder cuts = IntStream.builder().add(0);
    double[] xs = sample.x();
    double tied = tied(xs);
    for (int bin = 0; bin < size(); bin++) {
      for (int part = 1; part <= parts[bin]; part++) {
        int last = starts[bin] + (int) ((rows(bin, bin + 1) - 1L) * part / parts[bin]);
        cuts.add(Math.min(starts[bin + 1], Numbers.firstAbove(xs, xs[last] + tied)));
      }
    }
    int[] finer = Numbers.withoutRepeats(cuts.build().toArray());
    return finer.length == starts.length
        ? this
        : new LineBins(sample, finer, jumps, copies, folds, this::placesOf, job);
  }

  /** Finer bins keep the coordinate, as their spacing says nothing about gaps in the design. */
  private double[] placesOf(double[] values) {
    return places == x
        ? values
        : Arrays.stream(values)
            .map(value -> placeOf(value, Math.max(0, Numbers.firstAbove(x, value) - 1)))
            .toArray();
  }

  private static double tied(double[] xs) {
    return TIED * (xs[xs.length * 3 / 4] - xs[xs.length / 4]) / xs.length;
  }

  @Override
  public Bins recounted(SortedRows weighed, Folds together) {
    return new LineBins(this, weighed, together, places);
  }

  @Override
  public int predictors() {
    return 1;
  }

  @Override
  public double finestRows() {
    return sample.size() * Math.min(FINEST_SHARE, FINEST_BINS / size());
  }

  @Override
  public List<View> views() {
    View raw = new View(new LineBins(this, sample, folds, x), DIRECT_DEGREES);
    return Warp.unevenness(x) > UNEVEN
        ? List.of(
            raw, new View(new LineBins(this, sample, folds, Warp.smoothRanks(x)), DIRECT_DEGREES))
        : List.of(raw);
  }

  @Override
  public double[] placeOf(double[] point) {
    return new double[] {new Warp(x, places).placeOf(point[0])};
  }

  /** The x of a place. */
  public double xOf(double place) {
    return Numbers.interpolate(places, x, place);
  }

  /** Whether the step to this bin from the one before was shortened, and not only by rounding. */
  public boolean isAfterGap(int bin) {
    return secant(x, places, bin) < 1 - TIED;
  }

  /** The place of a value of x that lies in or next to a bin. */
  public double placeOf(double value, int bin) {
    if (places == x || value == x[bin] || size() == 1) {
      return places == x ? value : places[bin];
    }
    int next = Math.max(1, Math.min(size() - 1, value > x[bin] ? bin + 1 : bin));
    return places[bin] + (value - x[bin]) * secant(x, places, next);
  }

  private double meanX(int bin) {
    double[] xs = sample.x();
    double first = xs[starts[bin]];
    return Math.min(
        first + meanOver(starts[bin], starts[bin + 1], row -> xs[row] - first),
        xs[starts[bin + 1] - 1]);
  }

  @Override
  public double[] derivative(double[] curve, int order) {
    return order == 0 ? curve : slopes(x, curve);
  }

  @Override
  public Knots knots(int[] pieces) {
    return new LineKnots(this, pieces);
  }

  @Override
  public Rise rises(double[] curve, Job job) {
    double[] slopes = slopes(x, curve);
    return (row, bin) -> slopes[bin] * (sample.x()[row] - x[bin]);
  }

  @Override
  public int[] runs(int count) {
    return IntStream.rangeClosed(0, count)
        .map(i -> (int) ((long) sample.size() * i / count))
        .toArray();
  }

  @Override
  public int coresetRuns() {
    return Math.max(CORESET_RUNS, size() / BINS_PER_RUN);
  }

  @Override
  public double[] fromRuns(int[] runs, double[] values) {
    int last = values.length - 1;
    double[] smooth =
        Numbers.tabulate(
            values.length,
            i -> (values[Math.max(0, i - 1)] + 2 * values[i] + values[Math.min(last, i + 1)]) / 4);
    double[] middles = Numbers.tabulate(values.length, i -> (runs[i] + runs[i + 1]) / 2.0);
    return Numbers.tabulate(
        size(), bin -> Numbers.interpolate(middles, smooth, (starts[bin] + starts[bin + 1]) / 2.0));
  }

  /** The slope of a curve within each bin: the gentler of its two sides, so jumps do not leak. */
  public static double[] slopes(double[] x, double[] values) {
    int last = x.length - 1;
    double[] slopes = new double[x.length];
    for (int bin = 0; bin <= last && last > 0; bin++) {
      double left = secant(x, values, Math.max(bin, 1));
      double right = secant(x, values, Math.min(bin + 1, last));
      slopes[bin] = left * right <= 0 ? 0 : Math.abs(left) < Math.abs(right) ? left : right;
    }
    return slopes;
  }

  private static double secant(double[] x, double[] values, int bin) {
    return x[bin] > x[bin - 1] ? (values[bin] - values[bin - 1]) / (x[bin] - x[bin - 1]) : 0;
  }
}
