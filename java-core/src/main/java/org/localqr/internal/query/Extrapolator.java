package org.localqr.internal.query;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.Extrapolation;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Lattice;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.estimators.BlendModel;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * How the curves go on beyond the data. A surface has one slope for each side, so that its shapes
 * along the other predictors hold out there too.
 *
 * @param slopes for each level and predictor, below and above the data
 * @param limits a floor or a ceiling that the data pile up on, which no line passes
 */
record Extrapolator(Domain domain, boolean isLinear, double[][][] slopes, Bounds limits) {
  /** A slope is read from this share of the range, as that at the very end is mostly noise. */
  private static final double REACH = 0.15;

  /**
   * It is the median of the secants over this many of so many steps, so that a jump cannot set it.
   */
  private static final int SECANT_STEPS = 3;

  private static final int STEPS = 9;

  /** On a surface, it is read along this many lines for each other predictor. */
  private static final int LINES = 3;

  static Extrapolator flat(Model model) {
    return new Extrapolator(
        model.domain(),
        false,
        new double[model.levels()][model.domain().predictors()][2],
        Bounds.ALL);
  }

  static Extrapolator of(Question question) {
    Model model = question.model();
    if (question.options().get(Option.EXTRAPOLATE) == Extrapolation.CONSTANT) {
      return flat(model);
    }
    PointMasses masses = model.rows().masses(question.job());
    return linear(model, new Bounds(masses.floor(), masses.ceiling()), question.job().quiet());
  }

  /** Lines that never meet, for a model whose levels are in ascending order. */
  static Extrapolator fanned(Model model, Job job) {
    Extrapolator ends = linear(model, Bounds.ALL, job);
    for (int axis = 0; axis < model.domain().predictors(); axis++) {
      for (int side = 0; side < 2; side++) {
        ends.pool(axis, side);
      }
    }
    return ends;
  }

  /** Levels that would meet out there go on side by side, at the mean of their slopes. */
  private void pool(int axis, int side) {
    int sign = 2 * side - 1;
    double[] rises = Numbers.tabulate(slopes.length, level -> sign * slopes[level][axis][side]);
    for (int level = 0; level < rises.length; level++) {
      double largest = Double.NEGATIVE_INFINITY;
      for (int from = 0; from <= level; from++) {
        double least = Double.POSITIVE_INFINITY;
        for (int to = level + 1; to <= rises.length; to++) {
          least = Math.min(least, Numbers.sum(Arrays.copyOfRange(rises, from, to)) / (to - from));
        }
        largest = Math.max(largest, least);
      }
      slopes[level][axis][side] = sign * largest;
    }
  }

  private static Extrapolator linear(Model model, Bounds limits, Job job) {
    Domain domain = model.domain();
    Extrapolator ends = new Extrapolator(domain, true, flat(model).slopes, limits);
    if (model instanceof AdditiveModel additive) {
      ends.continueTerms(additive, job);
      return ends;
    }
    for (int axis = 0; axis < domain.predictors(); axis++) {
      for (int side = 0; side < 2 && domain.periods()[axis] == 0 && ends.reach(axis) > 0; side++) {
        if (model.spec().shape().get(axis).curvature() != 0 && model instanceof BlendModel blend) {
          ends.continueBend(blend, axis, side, job);
        } else {
          ends.continueTrend(model, axis, side, job);
        }
      }
    }
    return ends;
  }

  private void continueTerms(AdditiveModel model, Job job) {
    for (int axis = 0; axis < domain.predictors(); axis++) {
      if (!model.curves().axes.isCategory(axis)) {
        double[][][] own = linear(model.alone(axis), Bounds.ALL, job).slopes;
        for (int level = 0; level < slopes.length; level++) {
          slopes[level][axis] = own[level][0];
        }
      }
    }
  }

  private double reach(int axis) {
    return REACH * (domain.highest()[axis] - domain.lowest()[axis]);
  }

  private double end(int axis, int side) {
    return side == 0 ? domain.lowest()[axis] : domain.highest()[axis];
  }

  private void continueTrend(Model model, int axis, int side, Job job) {
    int lines = (int) Math.pow(LINES, domain.predictors() - 1);
    double step = (side == 0 ? 1 : -1) * reach(axis) / STEPS;
    Points points =
        Points.of(
            lines * (STEPS + 1),
            domain.predictors(),
            i -> onLine(i / (STEPS + 1), axis, end(axis, side) + step * (i % (STEPS + 1))));
    double[] found = new double[slopes.length];
    int[] levels = Predictions.ascending(model);
    for (int k = 0; k < levels.length; k++) {
      int level = levels[k];
      double[] values = model.evaluate(level, points, 0, job)[0];
      double[] rises =
          IntStream.range(0, values.length)
              .filter(i -> i % (STEPS + 1) >= SECANT_STEPS)
              .mapToDouble(i -> values[i] - values[i - SECANT_STEPS])
              .toArray();
      found[k] = -Numbers.median(rises);
    }
    // Levels that crossed out there would be sorted, and lose their bend along another predictor.
    if (model.spec().hasConvexity() && model.spec().get(Option.NONCROSSING)) {
      Arrays.sort(found);
    }
    for (int k = 0; k < levels.length; k++) {
      slopes[levels[k]][axis][side] = -found[k] / (SECANT_STEPS * step);
    }
  }

  private double[] onLine(int line, int axis, double place) {
    double[] point = new double[domain.predictors()];
    for (int other = 0, rest = line; other < point.length; other++) {
      if (other != axis) {
        point[other] = domain.along(other, LINES + 2)[1 + rest % LINES];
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
  private void continueBend(BlendModel model, int axis, int side, Job job) {
    double[] knots = model.curves().knots();
    Points edge =
        domain instanceof Space space
            ? Points.of(
                model.curves().values().get(0).length,
                space.predictors(),
                node -> space.unscaled(Lattice.node(knots, space.predictors(), node)))
            : new Points(new double[1]);
    Arrays.fill(edge.columns()[axis], end(axis, side));
    int bend = model.spec().shape().get(axis).curvature();
    int sign = bend * (side == 0 ? -1 : 1);
    int[] levels = Predictions.ascending(model);
    double steepest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < levels.length; i++) {
      int level = levels[bend > 0 ? i : levels.length - 1 - i];
      steepest =
          Arrays.stream(model.evaluate(level, edge, 1, job)[1 + axis])
              .map(slope -> sign * slope)
              .reduce(
                  model.spec().get(Option.NONCROSSING) ? steepest : Double.NEGATIVE_INFINITY,
                  Math::max);
      slopes[level][axis][side] = sign * steepest;
    }
  }

  /**
   * Carries the values and derivatives of a level from the nearest points within out to the points.
   */
  void extend(int level, Points points, int order, double[][] terms) {
    double[] within = isLinear ? terms[0].clone() : new double[0];
    for (int axis = 0; axis < domain.predictors() && (isLinear || order > 0); axis++) {
      for (int i = 0; i < points.size(); i++) {
        double beyond = beyond(points.columns()[axis][i], axis);
        if (beyond != 0) {
          double slope = slopes[level][axis][beyond < 0 ? 0 : 1];
          terms[0][i] += slope * beyond;
          if (order > 0) {
            terms[1 + axis][i] = order == 1 ? slope + 0.0 : 0;
          }
        }
      }
    }
    for (int i = 0; i < within.length; i++) {
      double cut =
          Numbers.clamp(
              terms[0][i],
              Math.min(limits.lowest(), within[i]),
              Math.max(limits.highest(), within[i]));
      if (cut != terms[0][i]) {
        for (int m = 0; m < terms.length; m++) {
          terms[m][i] = m == 0 ? cut : 0;
        }
      }
    }
  }

  private double beyond(double value, int axis) {
    return domain.isBeyond(value, axis) ? value - domain.inside(value, axis) : 0;
  }

  /**
   * How many times wider a band is at a point than at the end: a slope errs by a margin per reach.
   */
  double widening(double[] point) {
    return 1
        + IntStream.range(0, isLinear ? point.length : 0)
            .filter(axis -> reach(axis) > 0)
            .mapToDouble(axis -> Math.abs(beyond(point[axis], axis)) / reach(axis))
            .sum();
  }
}
