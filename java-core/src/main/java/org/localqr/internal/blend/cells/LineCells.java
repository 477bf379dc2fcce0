package org.localqr.internal.blend.cells;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;

/** Cells along one predictor. Each holds one distinct x, until there are too many of those. */
public final class LineCells extends Cells {
  /** Values of x within this share of the typical spacing differ only by rounding, and are tied. */
  private static final double TIED = 1e-7;

  /** The pilot's smallest window holds this many cells, or this share of them if that is fewer. */
  private static final double FINEST_CELLS = 7;

  private static final double FINEST_SHARE = 1 / 150.0;

  /** A cell is at most this many times as wide as it would be on an even design. */
  private static final double WIDEST = 4;

  /** Past this {@link Warp#unevenness}, ranks are another view of the design. */
  private static final double UNEVEN = 0.1;

  /** A sketch has this many runs, or one for this many cells if that is more. */
  private static final int SKETCH_RUNS = 144;

  private static final int CELLS_PER_RUN = 8;

  /** The weighted mean x of each cell. */
  public final double[] x;

  /** The coordinate of each cell in which polynomials are fitted. */
  public final double[] places;

  private LineCells(
      SortedRows sample,
      int[] starts,
      int copies,
      Folds folds,
      UnaryOperator<double[]> placing,
      Job job) {
    super(sample, starts, copies, folds);
    x = new double[size()];
    forEach(job, cell -> x[cell] = meanX(cell));
    places = placing.apply(x);
  }

  private LineCells(LineCells other, SortedRows sample, Folds folds, double[] places) {
    super(sample, other.starts, other.copies, folds);
    x = other.x;
    this.places = places;
  }

  /** About {@code count} cells, or one for each distinct x if there are fewer rows than that. */
  public static LineCells about(int count, SortedRows sample, int copies, Job job) {
    int rows = (sample.size() - 1) / count + 1;
    double width = sample.range() / count * WIDEST;
    return new LineCells(
        sample,
        starts(sample.x(), rows, width),
        copies,
        Folds.IN_TURN,
        x -> Warp.shorteningGaps(x).places(),
        job);
  }

  /** Cells of at least {@code rows} rows, unless wider than {@code width}. */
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

  /** With a period: these cells, after those from one on and before those up to it. */
  public LineCells unrolled(int middle, double period, Job job) {
    int rows = sample.size();
    int before = rows - starts[middle];
    double[] xs =
        Numbers.tabulate(
            2 * rows,
            i -> sample.x()[(i - before + rows) % rows] + period * Math.floorDiv(i - before, rows));
    int[] cuts =
        IntStream.rangeClosed(middle, middle + 2 * size())
            .map(cell -> starts[cell % size()] + cell / size() * rows - starts[middle])
            .toArray();
    return new LineCells(
        new SortedRows(xs, xs, null), cuts, 2, folds, at -> Warp.shorteningGaps(at).places(), job);
  }

  /** Each cell in some parts; or these same cells, if none can be split. */
  public LineCells split(int[] parts, Job job) {
    IntStream.Builder cuts = IntStream.builder().add(0);
    double[] xs = sample.x();
    double tied = tied(xs);
    for (int cell = 0; cell < size(); cell++) {
      for (int part = 1; part <= parts[cell]; part++) {
        int last = starts[cell] + (int) ((rows(cell, cell + 1) - 1L) * part / parts[cell]);
        cuts.add(Math.min(starts[cell + 1], Numbers.firstAbove(xs, xs[last] + tied)));
      }
    }
    int[] finer = Numbers.withoutRepeats(cuts.build().toArray());
    return finer.length == starts.length
        ? this
        : new LineCells(sample, finer, copies, folds, this::placesOf, job);
  }

  /** Finer cells keep the coordinate, as their spacing says nothing about gaps in the design. */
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
  public Cells recounted(SortedRows weighed, Folds together) {
    return new LineCells(this, weighed, together, places);
  }

  @Override
  public double finestRows() {
    return sample.size() * Math.min(FINEST_SHARE, FINEST_CELLS / size());
  }

  @Override
  public List<View> views() {
    View raw = new View(new LineCells(this, sample, folds, x), 1, 2);
    return Warp.unevenness(x) > UNEVEN
        ? List.of(raw, new View(new LineCells(this, sample, folds, Warp.smoothRanks(x)), 1))
        : List.of(raw);
  }

  @Override
  public double[] placeOf(double[] point) {
    return new double[] {new Warp(x, places).placeOf(point[0])};
  }

  /** The place of a value of x that lies in or next to a cell. */
  public double placeOf(double value, int cell) {
    if (places == x || value == x[cell] || size() == 1) {
      return places == x ? value : places[cell];
    }
    int next = Math.max(1, Math.min(size() - 1, value > x[cell] ? cell + 1 : cell));
    return places[cell] + (value - x[cell]) * secant(x, places, next);
  }

  private double meanX(int cell) {
    double[] xs = sample.x();
    double first = xs[starts[cell]];
    return Math.min(
        first + meanOver(starts[cell], starts[cell + 1], row -> xs[row] - first),
        xs[starts[cell + 1] - 1]);
  }

  @Override
  public Knots knots(int[] pieces) {
    return new LineKnots(this, pieces);
  }

  @Override
  public Rise rises(double[] curve) {
    double[] slopes = slopes(x, curve);
    return (row, cell) -> slopes[cell] * (sample.x()[row] - x[cell]);
  }

  @Override
  public int[] runs(int count) {
    return IntStream.rangeClosed(0, count)
        .map(i -> (int) ((long) sample.size() * i / count))
        .toArray();
  }

  @Override
  public int sketchRuns() {
    return Math.max(SKETCH_RUNS, size() / CELLS_PER_RUN);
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
        size(),
        cell -> Numbers.interpolate(middles, smooth, (starts[cell] + starts[cell + 1]) / 2.0));
  }

  /** The slope of a curve within each cell: the gentler of its two sides, so jumps do not leak. */
  public static double[] slopes(double[] x, double[] values) {
    int last = x.length - 1;
    double[] slopes = new double[x.length];
    for (int cell = 0; cell <= last && last > 0; cell++) {
      double left = secant(x, values, Math.max(cell, 1));
      double right = secant(x, values, Math.min(cell + 1, last));
      slopes[cell] = left * right <= 0 ? 0 : Math.abs(left) < Math.abs(right) ? left : right;
    }
    return slopes;
  }

  private static double secant(double[] x, double[] values, int cell) {
    return x[cell] > x[cell - 1] ? (values[cell] - values[cell - 1]) / (x[cell] - x[cell - 1]) : 0;
  }
}
