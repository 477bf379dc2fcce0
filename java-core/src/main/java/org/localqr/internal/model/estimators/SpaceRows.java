package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.rows.EffectiveRows;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.geometry.KdTree;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quadratics;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.SpaceLocalFit;
import org.localqr.internal.paper.SpaceProblem;
import org.localqr.internal.paper.calibration.CriticalValueFinder;
import org.localqr.internal.paper.calibration.CriticalValues;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;

/**
 * Rows over several predictors.
 *
 * @param fullRanks by degree, as each takes a pass over all rows to find
 */
public record SpaceRows(IndexedRows indexed, Cache<Integer, Integer> fullRanks)
    implements ArrangedRows {
  /** A summary rests on this many exact fits. */
  private static final int SOLVED_ROWS = 400;

  SpaceRows(IndexedRows indexed) {
    this(indexed, new Cache<>(Polynomial.MOST_TERMS, rank -> 1));
  }

  @Override
  public SortedRows sample() {
    return indexed.rows();
  }

  @Override
  public long bytes() {
    return 100L * sample().size();
  }

  @Override
  public PointMasses masses(double[] jumps, Job job) {
    return PointMasses.of(
            sample(),
            () -> EffectiveRows.of(indexed.points(), sample(), indexed.copies(), job).rows(),
            indexed.copies())
        .keepingSign(sample().y());
  }

  @Override
  public Blend blend(UnaryOperator<SortedRows> response, Smoothing smoothing, Job job) {
    return Blend.of(indexed, response, smoothing, job);
  }

  @Override
  public double[][] probes(int count) {
    return Arrays.stream(Numbers.evenlyAmong(sample().x(), count))
        .mapToObj(row -> indexed.space().unscaled(indexed.points()[(int) row]))
        .toArray(double[][]::new);
  }

  @Override
  public Distances distances(double spacing, double[] knots, Job job) {
    Space space = indexed.space();
    int side = knots.length / space.predictors();
    // The blend's lattice steps over a gap, so every other position is taken from an even grid.
    double[] axes =
        Numbers.tabulate(
            knots.length,
            i -> {
              double first = knots[i - i % side];
              double last = knots[i - i % side + side - 1];
              return i % side % 2 == 0
                  ? knots[i]
                  : first + (last - first) * (i % side) / (side - 1);
            });
    for (int from = 0; from < axes.length; from += side) {
      Arrays.sort(axes, from, from + side);
      for (int i = from + 1; i < from + side; i++) {
        axes[i] = Math.max(axes[i], Math.nextUp(axes[i - 1]));
      }
    }
    ToDoubleFunction<double[]> distance =
        point -> {
          double[] place = space.scaled(point);
          double[] nearest = indexed.points()[indexed.index().nearest(place)];
          return Math.sqrt(KdTree.squaredDistance(place, nearest)) - spacing;
        };
    return Distances.of(space, axes, space.nodes(axes).map(distance, job.quiet()));
  }

  @Override
  public double spacingAt(double[] point) {
    double[] place = indexed.space().scaled(point);
    // Scaling a point back and forth moves it by rounding.
    int same = indexed.index().within(place, 1e-9).length;
    return same >= sample().size() ? 0 : indexed.index().radiusHolding(place, same + 1);
  }

  @Override
  public double extent() {
    Space space = indexed.space();
    return IntStream.range(0, space.predictors())
        .mapToDouble(axis -> (space.highest()[axis] - space.lowest()[axis]) / space.units()[axis])
        .max()
        .orElseThrow();
  }

  @Override
  public double unit(int axis) {
    return indexed.space().units()[axis];
  }

  @Override
  public Blend noisePilot(Job job) {
    return blend(
        UnaryOperator.identity(),
        Smoothing.of(Kernel.EPANECHNIKOV, Quadratics.HIGHEST_DEGREE),
        job);
  }

  @Override
  public SpaceProblem problem(Plan plan) {
    return new SpaceProblem(
        indexed, plan, fullRanks.get(plan.degree(), () -> SpaceLocalFit.fullRank(indexed, plan)));
  }

  @Override
  public BandwidthLadder ladder(Plan plan) {
    return BandwidthLadder.geometric(indexed, plan);
  }

  @Override
  public CriticalValues criticalValues(Argument at, BandwidthLadder ladder, Plan plan, Job job) {
    int predictors = plan.predictors();
    double[][] points = indexed.points();
    double[] center =
        at.isGiven()
            ? indexed.space().scaled(at.finite(predictors))
            : Numbers.tabulate(
                predictors,
                axis -> Numbers.median(Numbers.tabulate(points.length, row -> points[row][axis])));
    SpaceLocalFit first = problem(plan).newFits(1).get(0);
    first.placeWidened(center, ladder.bandwidths()[0], ladder.automatic(), job);
    double[][] offsets =
        Arrays.stream(points)
            .map(point -> Numbers.tabulate(predictors, axis -> point[axis] - center[axis]))
            .sorted(Comparator.comparingDouble(Numbers::length))
            .toArray(double[][]::new);
    double[] bandwidths =
        Arrays.stream(ladder.bandwidths()).map(h -> Math.max(h, first.bandwidth())).toArray();
    return CriticalValueFinder.aroundPoint(offsets, bandwidths, plan, job);
  }

  @Override
  public SummaryRows summaryRows(Function<Points, double[][]> curves, boolean areStored) {
    int size = indexed.points().length;
    int count = areStored ? size : Math.min(SOLVED_ROWS, size);
    int[] chosen = IntStream.range(0, count).map(i -> (int) ((long) i * size / count)).toArray();
    Points points =
        Points.of(
            count,
            indexed.space().predictors(),
            i -> indexed.space().unscaled(indexed.points()[chosen[i]]));
    return SummaryRows.at(indexed.rows().select(chosen), points, curves, points);
  }
}
