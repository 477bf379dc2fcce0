package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.SumCurves;

/**
 * The slopes at which curves continue beyond the data, by level, predictor and side. A surface has
 * one slope for each side, so that its shapes along the other predictors hold out there too.
 */
final class EndSlopes {
  /** An end's stretch is cut into this many steps. */
  private static final int STEPS = 9;

  /** The slope is the median of the secants over this many steps, so that a jump cannot set it. */
  private static final int SECANT_STEPS = 3;

  /** On a surface, secants are taken along this many lines for each other predictor. */
  private static final int LINES = 3;

  /** As {@link org.localqr.internal.model.Model#evaluate}. */
  interface Curves {
    double[][] evaluate(int level, Points points, int order, Job job);
  }

  private final FitSpec spec;
  private final Region region;
  private final Curves curves;
  private final Job job;
  private final int[] ascending;
  private final double[][][] slopes;

  private EndSlopes(FitSpec spec, Region region, Curves curves, Job job) {
    this.spec = spec;
    this.region = region;
    this.curves = curves;
    this.job = job;
    ascending = Numbers.ascending(spec.levels());
    slopes = new double[ascending.length][region.predictors()][2];
  }

  /** For curves without a convexity constraint. */
  static double[][][] of(FitSpec spec, Region region, Curves curves, Job job) {
    return new EndSlopes(spec, region, curves, job).find(new double[0]);
  }

  static double[][][] ofStored(FitSpec spec, Region region, StoredCurves curves, Job job) {
    StoredCurves shaped = spec.hasConvexity() ? curves.straightened(region) : curves;
    return new EndSlopes(spec, region, shaped::evaluate, job).find(curves.knots());
  }

  /** Each numeric term continues as a curve of its own. */
  static double[][][] ofTerms(FitSpec spec, SumCurves sum, Job job) {
    int levels = spec.levels().length;
    double[][][] slopes = new double[levels][sum.axes.predictors()][2];
    IntStream.range(0, sum.axes.predictors())
        .filter(axis -> !sum.axes.isCategory(axis))
        .forEach(
            axis -> {
              Line line = sum.axes.line(axis);
              double[] knots = sum.parts.get(axis).knots();
              StoredCurves terms =
                  StoredCurves.of(
                      line,
                      knots,
                      levels,
                      k -> Arrays.stream(knots).map(x -> sum.term(k, axis, x)).toArray());
              double[][][] own = ofStored(spec.alone(axis), line, terms, job);
              for (int level = 0; level < levels; level++) {
                slopes[level][axis] = own[level][0];
              }
            });
    return slopes;
  }

  private double[][][] find(double[] knots) {
    for (int axis = 0; axis < region.predictors(); axis++) {
      for (int side = 0;
          side < 2 && region.periods()[axis] == 0 && region.endStretch(axis) > 0;
          side++) {
        if (spec.shape().get(axis).curvature() != 0) {
          keepConvex(region.nodes(knots), axis, side);
        } else {
          followTrend(axis, side);
        }
      }
    }
    return slopes;
  }

  private double end(int axis, int side) {
    return side == 0 ? region.lowest()[axis] : region.highest()[axis];
  }

  private void followTrend(int axis, int side) {
    int lines = (int) Math.pow(LINES, region.predictors() - 1);
    double step = (side == 0 ? 1 : -1) * region.endStretch(axis) / STEPS;
    Points points =
        Points.of(
            lines * (STEPS + 1),
            region.predictors(),
            i -> onLine(i / (STEPS + 1), axis, end(axis, side) + step * (i % (STEPS + 1))));
    double[] outwardRises = new double[ascending.length];
    for (int k = 0; k < ascending.length; k++) {
      double[] values = curves.evaluate(ascending[k], points, 0, job)[0];
      outwardRises[k] =
          -Numbers.median(
              IntStream.range(0, values.length)
                  .filter(i -> i % (STEPS + 1) >= SECANT_STEPS)
                  .mapToDouble(i -> values[i] - values[i - SECANT_STEPS])
                  .toArray());
    }
    // Levels that crossed out there would be rearranged, and lose their convexity along another
    // predictor.
    if (spec.hasConvexity() && spec.get(Option.NONCROSSING)) {
      Arrays.sort(outwardRises);
    }
    for (int k = 0; k < ascending.length; k++) {
      slopes[ascending[k]][axis][side] = -outwardRises[k] / (SECANT_STEPS * step);
    }
  }

  private double[] onLine(int line, int axis, double place) {
    double[] point = new double[region.predictors()];
    for (int other = 0, rest = line; other < point.length; other++) {
      if (other != axis) {
        point[other] = region.along(other, LINES + 2)[1 + rest % LINES];
        rest /= LINES;
      }
    }
    point[axis] = place;
    return point;
  }

  /**
   * A convex curve must rise outwards at least as fast as it does at its end, and as the levels
   * below it, which it would otherwise cross. A concave one is its mirror image.
   */
  private void keepConvex(Points edge, int axis, int side) {
    Arrays.fill(edge.columns()[axis], end(axis, side));
    int curvature = spec.shape().get(axis).curvature();
    int sign = curvature * (side == 0 ? -1 : 1);
    double steepest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < ascending.length; i++) {
      int level = ascending[curvature > 0 ? i : ascending.length - 1 - i];
      steepest =
          Arrays.stream(curves.evaluate(level, edge, 1, job)[1 + axis])
              .map(slope -> sign * slope)
              .reduce(
                  spec.get(Option.NONCROSSING) ? steepest : Double.NEGATIVE_INFINITY, Math::max);
      slopes[level][axis][side] = sign * steepest;
    }
  }
}
