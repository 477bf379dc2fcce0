package org.localqr.internal.shape;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.distribution.LevelOrder;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.ShapeSigns;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Projects the curves of all levels onto their shape, while they stay in order and within their
 * range. A projection cannot move a curve away from a truth that has the shape (Chernozhukov,
 * Fernández-Val and Galichon 2009; for convex shapes, Chen and others 2021). The constraints are
 * imposed by alternating projections. Any remaining violation is removed by adding a small line or
 * parabola, lifting crossed levels, and rescaling into the range. That, and the penalty on flat
 * stretches, is outside the guarantee.
 */
public final class ShapeProjection {
  /**
   * The first rounds weigh by 1 / standard error. Without weights, monotone axes agree after one
   * round.
   */
  private static final int WEIGHTED_ROUNDS = 3;

  /** Alternating projections converge slowly, so they stop here, and the rest is mended. */
  private static final int MOST_ROUNDS = 20;

  /**
   * No standard error counts as more than this many times smaller or larger than the typical one.
   */
  private static final double ERROR_RANGE = 10;

  /** The data contradict a shape if more than this share of a curve had to move far. */
  private static final double MOVED_SHARE = 0.04;

  /** Far is this many standard errors, which a true shape almost never needs. */
  private static final double MOVED_ERRORS = 3;

  private final FitSpec spec;
  private final List<ShapedAxis> axes;
  private final double lowest;
  private final double highest;

  /** For curves at these knots, which must stay between two values. */
  public ShapeProjection(FitSpec spec, double[] knots, double[] range) {
    this.spec = spec;
    lowest = range[0];
    highest = range[1];
    List<ShapeSigns> shape = spec.shape();
    axes =
        IntStream.range(0, shape.size())
            .filter(axis -> !shape.get(axis).isFree())
            .mapToObj(axis -> ShapedAxis.of(shape.get(axis), knots, axis, shape.size()))
            .filter(ShapedAxis::hasLength)
            .toList();
  }

  /**
   * Knots may stop short of rows that hardly count, and a flat piece out there would undo a bend.
   */
  public static double[] knots(FitSpec spec, Region domain, double[] knots) {
    double[] wider = knots.clone();
    int side = knots.length / domain.predictors();
    for (int axis = 0, first = 0; axis < domain.predictors(); axis++, first += side) {
      if (spec.hasConvexity() && domain.periods()[axis] == 0) {
        int last = first + side - 1;
        wider[first] = Math.min(knots[first], domain.scaled(domain.lowest())[axis]);
        wider[last] = Math.max(knots[last], domain.scaled(domain.highest())[axis]);
      }
    }
    return wider;
  }

  /** The curves of each level, given with their standard errors, in shape. */
  public double[][] of(double[][] free, double[][] errors, Job job) {
    double[][] curves = copy(free);
    for (int level = 0; level < curves.length; level++) {
      for (ShapedAxis axis : axes) {
        axis.flatten(curves[level], weights(errors[level]), Numbers.median(errors[level]));
      }
    }
    double[] even = Numbers.tabulate(free[0].length, knot -> 1);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      double[][] before = copy(curves);
      boolean weighted = round < WEIGHTED_ROUNDS;
      sortAndCut(curves);
      job.forEach(
          curves.length,
          level -> {
            double[] weights = weighted ? weights(errors[level]) : even;
            axes.forEach(axis -> axis.project(curves[level], weights));
          });
      if (Arrays.deepEquals(before, curves)) {
        break;
      }
    }
    if (axes.size() > 1) {
      Arrays.stream(curves).forEach(curve -> axes.forEach(axis -> axis.complete(curve)));
    }
    separate(curves);
    shrinkIntoRange(curves);
    if (IntStream.range(0, free.length).anyMatch(k -> hasMovedFar(free[k], curves[k], errors[k]))) {
      job.warn(
          "shape",
          "the data contradict the shape: the curve had to move much further than its errors allow;"
              + " compare it with a fit without shape");
    }
    return curves;
  }

  private static double[][] copy(double[][] curves) {
    return Arrays.stream(curves).map(double[]::clone).toArray(double[][]::new);
  }

  private static double[] weights(double[] errors) {
    double typical = Numbers.median(errors);
    return Arrays.stream(errors)
        .map(
            error -> typical > 0 ? Numbers.clamp(error / typical, 1 / ERROR_RANGE, ERROR_RANGE) : 1)
        .map(relative -> 1 / relative)
        .toArray();
  }

  /** From the lowest level up, or none if they may cross. */
  private double[][] ordered(double[][] curves) {
    return IntStream.range(0, spec.get(Option.NONCROSSING) ? curves.length : 0)
        .boxed()
        .sorted(Comparator.comparingDouble(level -> spec.levels()[level]))
        .map(level -> curves[level])
        .toArray(double[][]::new);
  }

  private void sortAndCut(double[][] curves) {
    LevelOrder.rearrange(ordered(curves));
    for (double[] curve : curves) {
      Arrays.setAll(curve, knot -> Numbers.clamp(curve[knot], lowest, highest));
    }
  }

  /** Sorting crossed levels keeps them monotone but not convex, so convex ones must not cross. */
  private void separate(double[][] curves) {
    double[][] ordered = ordered(curves);
    for (int level = 1; level < ordered.length && spec.hasConvexity(); level++) {
      double[] below = ordered[level - 1];
      double[] curve = ordered[level];
      double lift =
          IntStream.range(0, curve.length)
              .mapToDouble(i -> below[i] - curve[i])
              .reduce(0, Math::max);
      Arrays.setAll(curve, i -> curve[i] + lift);
    }
  }

  private void shrinkIntoRange(double[][] curves) {
    DoubleSummaryStatistics all =
        Arrays.stream(curves).flatMapToDouble(Arrays::stream).summaryStatistics();
    if (all.getMin() >= lowest && all.getMax() <= highest) {
      return;
    }
    double from = Numbers.clamp(all.getMin(), lowest, highest);
    double to = Numbers.clamp(all.getMax(), lowest, highest);
    double factor = to > from ? (to - from) / (all.getMax() - all.getMin()) : 0;
    for (double[] curve : curves) {
      Arrays.setAll(curve, i -> Math.min(to, from + factor * (curve[i] - all.getMin())));
    }
  }

  private boolean hasMovedFar(double[] free, double[] shaped, double[] errors) {
    double least = Math.max(Numbers.median(errors) / ERROR_RANGE, 1e-6 * (highest - lowest));
    long far =
        IntStream.range(0, free.length)
            .filter(i -> Math.abs(shaped[i] - free[i]) > MOVED_ERRORS * Math.max(errors[i], least))
            .count();
    return far > MOVED_SHARE * free.length;
  }
}
