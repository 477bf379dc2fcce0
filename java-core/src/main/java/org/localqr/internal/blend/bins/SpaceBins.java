package org.localqr.internal.blend.bins;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.blend.rows.EffectiveRows;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.KdTree;
import org.localqr.internal.geometry.Lattice;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Bins over several predictors: the nodes of the rows' spatial index at one depth. After them come
 * bins without rows, at the places where the surface is wanted.
 */
public final class SpaceBins extends Bins {
  /** There are at most 2^DEPTH bins with rows, which bounds the cost of the blend. */
  private static final int DEPTH = 12;

  /** A surface is stored at about this many nodes: 110 along each of two predictors. */
  private static final int LATTICE_NODES = 12_000;

  /** Few rows resolve little, and get at most this many nodes each. */
  private static final int NODES_PER_ROW = 8;

  /** The runs of a coreset are nodes of the spatial index, so this is a power of 2. */
  private static final int CORESET_RUNS = 128;

  /** A run's weight is (1 + d² / d₃²)^-4, with d₃ the distance to the third nearest run. */
  private static final int NEAREST_RUNS = 3;

  /** The position of every bin. */
  public final double[][] places;

  /** The same, by axis. */
  public final double[][] coordinates;

  /** The number of bins with rows. */
  public final int filled;

  /** The bins with rows. */
  public final KdTree index;

  /** For every bin, the nearest one with rows. */
  public final int[] nearest;

  /** The position of every row. */
  public final double[][] rowPlaces;

  private final SpaceWarp warp;

  /** The axes of the lattice, before the warp. */
  private final double[] axes;

  private SpaceBins(
      EffectiveRows.Scatter scatter,
      SpaceWarp warp,
      int[] cuts,
      double[][] wanted,
      double[] axes,
      int copies,
      Job job) {
    super(
        scatter.rows(),
        IntStream.concat(
                Arrays.stream(cuts), Arrays.stream(wanted).mapToInt(place -> scatter.rows().size()))
            .toArray(),
        copies,
        Folds.INTERLEAVED);
    rowPlaces = scatter.points();
    this.warp = warp;
    this.axes = axes;
    filled = cuts.length - 1;
    places =
        Stream.concat(
                IntStream.range(0, filled).mapToObj(bin -> middle(cuts[bin], cuts[bin + 1])),
                Arrays.stream(wanted))
            .toArray(double[][]::new);
    coordinates = new double[places[0].length][];
    Arrays.setAll(coordinates, axis -> Numbers.tabulate(places.length, bin -> places[bin][axis]));
    index = new KdTree(Arrays.copyOf(places, filled));
    nearest = new int[places.length];
    job.forRanges(
        places.length,
        512,
        (from, to) ->
            IntStream.range(from, to)
                .forEach(bin -> nearest[bin] = bin < filled ? bin : index.nearest(places[bin])));
  }

  private SpaceBins(SpaceBins other, SortedRows sample, Folds folds) {
    super(sample, other.starts, other.copies, folds);
    places = other.places;
    coordinates = other.coordinates;
    filled = other.filled;
    index = other.index;
    nearest = other.nearest;
    rowPlaces = other.rowPlaces;
    warp = other.warp;
    axes = other.axes;
  }

  @Override
  public Bins recounted(SortedRows weighed, Folds together) {
    return new SpaceBins(this, weighed, together);
  }

  public static SpaceBins of(double[][] points, SortedRows rows, int copies, Job job) {
    int predictors = points[0].length;
    int side = side(points);
    SpaceWarp warp = new SpaceWarp(points);
    double[] axes = warp.axes(side);
    double[][] lattice =
        IntStream.range(0, (int) Math.round(Math.pow(side, predictors)))
            .mapToObj(node -> warp.placeOf(Lattice.node(axes, predictors, node)))
            .toArray(double[][]::new);
    EffectiveRows.Scatter scatter =
        warp.isIdentity()
            ? new EffectiveRows.Scatter(points, rows)
            : EffectiveRows.indexed(
                Arrays.stream(points).map(warp::placeOf).toArray(double[][]::new), rows);
    return new SpaceBins(scatter, warp, cuts(rows.size(), DEPTH), lattice, axes, copies, job);
  }

  private static int side(double[][] points) {
    int nodes = Math.min(LATTICE_NODES, NODES_PER_ROW * points.length);
    return (int) Math.ceil(Math.pow(nodes, 1.0 / points[0].length));
  }

  /** The axes of the lattice that rows at these points get. */
  public static double[] lattice(double[][] points) {
    return new SpaceWarp(points).axes(side(points));
  }

  /** Where the nodes of a {@link KdTree} of this size start at a depth, and where the last ends. */
  public static int[] cuts(int size, int depth) {
    int[] cuts = {0, size};
    for (int done = 0; done < depth; done++) {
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

  /**
   * The weighted mean place of some rows. A coordinate that they share stays exact, and so tied.
   */
  private double[] middle(int from, int to) {
    double[] first = rowPlaces[from];
    return Numbers.tabulate(
        first.length,
        axis -> first[axis] + meanOver(from, to, row -> rowPlaces[row][axis] - first[axis]));
  }

  /** The bins that hold about this many rows around a bin. */
  public int[] around(int bin, int rows) {
    int count = (int) Math.ceil((double) rows * filled / sample.size());
    return index.within(places[bin], index.radiusHolding(places[bin], count) * 1.000001 + 1e-12);
  }

  /** Bins without rows take the value of the nearest with rows. */
  public double[] atFilledBins(Job job, IntToDoubleFunction value) {
    double[] values = new double[filled];
    job.forRanges(
        filled,
        128,
        (from, to) ->
            IntStream.range(from, to).forEach(bin -> values[bin] = value.applyAsDouble(bin)));
    return Numbers.tabulate(size(), bin -> values[nearest[bin]]);
  }

  @Override
  public Rise rises(double[] curve, Job job) {
    if (filled == sample.size()) {
      return (row, bin) -> 0;
    }
    ToDoubleFunction<double[]> surface = onLattice(warp.placesOf(axes), curve);
    double[] atBins = Numbers.tabulate(filled, bin -> surface.applyAsDouble(places[bin]));
    double[] atRows = job.tabulate(rowPlaces.length, row -> surface.applyAsDouble(rowPlaces[row]));
    return (row, bin) -> atRows[row] - atBins[bin];
  }

  private ToDoubleFunction<double[]> onLattice(double[] positions, double[] values) {
    double[] atNodes = Arrays.copyOfRange(values, filled, values.length);
    return new Lattice(positions, atNodes, new double[places[0].length])::value;
  }

  @Override
  public double[] derivative(double[] curve, int order) {
    Objects.checkIndex(order, 1);
    return curve;
  }

  @Override
  public int nearestWithRows(int bin) {
    return nearest[bin];
  }

  @Override
  public int predictors() {
    return places[0].length;
  }

  @Override
  public double finestRows() {
    return 0;
  }

  @Override
  public List<View> views() {
    return List.of(new View(this, 1));
  }

  @Override
  public double[] placeOf(double[] point) {
    return warp.placeOf(point);
  }

  @Override
  public int[] runs(int count) {
    return cuts(sample.size(), 31 - Integer.numberOfLeadingZeros(count));
  }

  @Override
  public int coresetRuns() {
    return CORESET_RUNS;
  }

  @Override
  public double[] fromRuns(int[] runs, double[] values) {
    double[][] middles =
        IntStream.range(0, values.length)
            .mapToObj(i -> middle(runs[i], runs[i + 1]))
            .toArray(double[][]::new);
    double[] squares = new double[middles.length];
    return atFilledBins(Job.serial(), bin -> nearRuns(places[bin], middles, values, squares));
  }

  /** The weights fall steeply beyond the nearest few runs. */
  private static double nearRuns(
      double[] place, double[][] middles, double[] values, double[] squares) {
    double[] least =
        Numbers.filled(Math.min(NEAREST_RUNS, squares.length), Double.POSITIVE_INFINITY);
    for (int i = 0; i < squares.length; i++) {
      squares[i] = KdTree.squaredDistance(middles[i], place);
      for (int k = least.length - 1; k >= 0 && squares[i] < least[k]; k--) {
        least[k] = k > 0 ? Math.max(least[k - 1], squares[i]) : squares[i];
      }
    }
    double near = least[least.length - 1] + Double.MIN_NORMAL;
    double sum = 0;
    double total = 0;
    for (int i = 0; i < squares.length; i++) {
      double weight = Numbers.square(Numbers.square(near / (near + squares[i])));
      sum += weight * values[i];
      total += weight;
    }
    return sum / total;
  }

  @Override
  public Knots knots(int[] pieces) {
    Chords chords = new Chords(axes, predictors());
    return new Knots() {
      @Override
      public double[] positions() {
        return axes;
      }

      @Override
      public int binOf(double[] point) {
        return index.nearest(placeOf(point));
      }

      @Override
      public double[] extend(double[] values) {
        return chords.balanced(hold(values));
      }

      @Override
      public Draws withInterpolation(Draws errors, double[] atKnots) {
        return errors.and(Draws.along(chords.errors(atKnots)));
      }

      @Override
      public double[] hold(double[] values) {
        return Arrays.copyOfRange(values, filled, values.length);
      }

      @Override
      public ToDoubleFunction<double[]> interpolating(double[] values) {
        return onLattice(axes, values);
      }
    };
  }
}
