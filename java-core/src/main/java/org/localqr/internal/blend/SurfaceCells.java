package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;
import org.localqr.internal.space.Cloud;
import org.localqr.internal.space.KdTree;
import org.localqr.internal.space.Lattice;

/**
 * Cells over several predictors: the nodes of the rows' spatial index at one depth. After them come
 * cells without rows, at the places where the surface is wanted.
 */
final class SurfaceCells extends Cells {
  /** Each row is its own cell up to 2 to this power. */
  private static final int DEPTH = 12;

  /** The lattice has about this many nodes, or fewer for few rows. */
  private static final int LATTICE_NODES = 12_000;

  private static final int NODES_PER_ROW = 8;

  /** The rough location is the median, and the rough spread a mean, over this many rows nearby. */
  private static final int MEDIAN_ROWS = 9;

  private static final int SPREAD_ROWS = 100;

  /** The position of every cell. */
  final double[][] places;

  /** The number of cells with rows. */
  final int filled;

  /** The cells with rows. */
  final KdTree index;

  /** For every cell, the nearest one with rows. */
  final int[] nearest;

  private final double[][] rowPoints;
  private final double[] axes;
  private final Map<Kernel, Balls> balls = new HashMap<>();

  private SurfaceCells(
      Sample sample, double[][] rowPoints, int[] cuts, double[][] wanted, double[] axes, Job job) {
    super(
        sample,
        IntStream.concat(
                Arrays.stream(cuts), Arrays.stream(wanted).mapToInt(place -> sample.size()))
            .toArray());
    this.rowPoints = rowPoints;
    this.axes = axes;
    filled = cuts.length - 1;
    places =
        Stream.concat(IntStream.range(0, filled).mapToObj(this::middle), Arrays.stream(wanted))
            .toArray(double[][]::new);
    index = new KdTree(Arrays.copyOf(places, filled));
    nearest = new int[places.length];
    job.forRanges(
        places.length,
        512,
        (from, to) ->
            IntStream.range(from, to)
                .forEach(
                    cell -> nearest[cell] = cell < filled ? cell : index.nearest(places[cell])));
  }

  static SurfaceCells of(Cloud cloud, Sample standardised, Job job) {
    int predictors = cloud.frame().predictors();
    int side =
        (int)
            Math.ceil(
                Math.pow(
                    Math.min(LATTICE_NODES, NODES_PER_ROW * standardised.size()),
                    1.0 / predictors));
    double[] axes =
        IntStream.range(0, predictors)
            .mapToObj(axis -> axis(cloud.points(), axis, side))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    double[][] lattice =
        IntStream.range(0, (int) Math.round(Math.pow(side, predictors)))
            .mapToObj(node -> Lattice.node(axes, predictors, node))
            .toArray(double[][]::new);
    return new SurfaceCells(
        standardised, cloud.points(), cuts(standardised.size(), DEPTH), lattice, axes, job);
  }

  /** Mostly quantiles, so that the lattice is fine where the rows are dense. */
  private static double[] axis(double[][] points, int axis, int side) {
    double[] sorted = Numbers.sorted(Numbers.tabulate(points.length, row -> points[row][axis]));
    double[] even = Numbers.grid(sorted[0], sorted[sorted.length - 1], side);
    return Numbers.tabulate(
        side, i -> 0.8 * sorted[(int) ((sorted.length - 1L) * i / (side - 1))] + 0.2 * even[i]);
  }

  /** Where the nodes of a {@link KdTree} of this size start at a depth, and where the last ends. */
  static int[] cuts(int size, int depth) {
    int[] cuts = {0, size};
    for (int level = 0; level < depth; level++) {
      int[] coarse = cuts;
      cuts =
          IntStream.range(0, 2 * coarse.length - 1)
              .map(
                  i -> i % 2 == 0 ? coarse[i / 2] : KdTree.middle(coarse[i / 2], coarse[i / 2 + 1]))
              .distinct()
              .toArray();
    }
    return cuts;
  }

  private double[] middle(int cell) {
    return Numbers.tabulate(
        rowPoints[0].length,
        axis ->
            IntStream.range(starts[cell], starts[cell + 1])
                    .mapToDouble(row -> sample.weight(row) * rowPoints[row][axis])
                    .sum()
                / weight(cell));
  }

  /** The cells that hold about this many rows around a cell. */
  private int[] around(int cell, int rows) {
    int count = (int) Math.ceil((double) rows * filled / sample.size());
    return index.within(places[cell], index.radiusHolding(places[cell], count) * 1.000001 + 1e-12);
  }

  private double[] atFilledCells(Job job, IntToDoubleFunction value) {
    double[] values = new double[filled];
    job.forRanges(
        filled,
        128,
        (from, to) ->
            IntStream.range(from, to).forEach(cell -> values[cell] = value.applyAsDouble(cell)));
    return Numbers.tabulate(size(), cell -> values[nearest[cell]]);
  }

  @Override
  double[] roughLocation(Job job) {
    return atFilledCells(
        job,
        cell ->
            Numbers.median(
                Arrays.stream(around(cell, MEDIAN_ROWS))
                    .flatMap(other -> IntStream.range(starts[other], starts[other + 1]))
                    .limit(4 * MEDIAN_ROWS)
                    .mapToDouble(row -> sample.y()[row])
                    .toArray()));
  }

  /** Rows next to each other in the index are neighbours, so their difference is mostly noise. */
  @Override
  double[] roughSpread(Job job) {
    double[] y = sample.y();
    double[] differences =
        Numbers.tabulate(
            filled,
            cell ->
                IntStream.range(starts[cell], starts[cell + 1])
                    .mapToDouble(
                        row ->
                            Math.abs(y[row] - y[Math.min(row ^ 1, y.length - 2 + row % 2)])
                                / Math.sqrt(2))
                    .average()
                    .orElseThrow());
    return atFilledCells(
        job,
        cell -> {
          double[] nearby =
              Arrays.stream(around(cell, SPREAD_ROWS))
                  .mapToDouble(other -> differences[other])
                  .toArray();
          double cap = RoughCurve.CLIP * Numbers.sum(nearby) / nearby.length;
          return Arrays.stream(nearby)
              .map(difference -> Math.min(difference, cap))
              .average()
              .orElseThrow();
        });
  }

  @Override
  Rise rises(double[] curve) {
    if (filled == sample.size()) {
      return (row, cell) -> 0;
    }
    ToDoubleFunction<double[]> surface = knots(Breaks.none(0)).interpolating(curve);
    double[] atCells = Numbers.tabulate(filled, cell -> surface.applyAsDouble(places[cell]));
    return (row, cell) -> surface.applyAsDouble(rowPoints[row]) - atCells[cell];
  }

  /** An edge is left to small windows. */
  @Override
  Breaks breaks(Responses responses, Job job) {
    return Breaks.none(size());
  }

  @Override
  WindowTree windows(Breaks breaks, double smallestRows, Kernel kernel, Job job) {
    return balls
        .computeIfAbsent(kernel, absent -> new Balls(this, kernel, job))
        .downTo(smallestRows * places[0].length);
  }

  @Override
  Bins bins(int rows, Job job) {
    int[] cuts =
        cuts(
            sample.size(),
            Math.max(0, (int) (Math.log((double) sample.size() / rows) / Math.log(2))));
    SurfaceCells bins = new SurfaceCells(sample, rowPoints, cuts, new double[0][], axes, job);
    double[] numbers = Numbers.tabulate(bins.size(), bin -> bin);
    SurfaceCells points =
        new SurfaceCells(
            new Sample(numbers, numbers, null),
            bins.places,
            IntStream.rangeClosed(0, bins.size()).toArray(),
            places,
            axes,
            job);
    return new Bins(bins, points, values -> Arrays.copyOfRange(values, bins.size(), values.length));
  }

  @Override
  Knots knots(Breaks breaks) {
    return new Knots() {
      @Override
      public double[] positions() {
        return axes;
      }

      @Override
      public int cellOf(double[] point) {
        return index.nearest(point);
      }

      @Override
      public double[] extend(double[] values) {
        return Arrays.copyOfRange(values, filled, values.length);
      }

      @Override
      public double[] hold(double[] values) {
        return extend(values);
      }

      @Override
      public ToDoubleFunction<double[]> interpolating(double[] values) {
        return new Lattice(axes, extend(values), new double[places[0].length])::value;
      }
    };
  }
}
