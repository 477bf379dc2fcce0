package org.localqr.internal.query;

import java.util.stream.IntStream;
import org.localqr.Extrapolation;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.LevelOrder;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Continues curves beyond the data: flat, or at their {@link Model#endSlopes}.
 *
 * @param limits a floor and a ceiling at which y has atoms, which no line passes
 */
record Extrapolator(Domain domain, boolean isLinear, double[][][] slopes, Bounds limits) {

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
    PointMasses masses = model.masses(question.job());
    return new Extrapolator(
        model.domain(),
        true,
        model.endSlopes(question.job().quiet()),
        new Bounds(masses.floor(), masses.ceiling()));
  }

  /** For the anchors of a distribution, as lines that never meet. */
  static Extrapolator ofAnchors(Domain domain, Anchors anchors, Job job) {
    double[][][] slopes = anchors.curves().endSlopes(job);
    LevelOrder.keepApartBeyondData(slopes);
    return new Extrapolator(domain, true, slopes, Bounds.ALL);
  }

  /**
   * Carries the values and derivatives of a level, in place, from the ends of the data out to the
   * points.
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
      double cut = cut(terms[0][i], within[i], 0);
      if (cut != terms[0][i]) {
        for (int m = 0; m < terms.length; m++) {
          terms[m][i] = m == 0 ? cut : 0;
        }
      }
    }
  }

  /**
   * A value (order 0) stops at the limits, or where it was at the end of the data if that is past
   * them.
   */
  double cut(double value, double atEnd, int order) {
    return order > 0
        ? value
        : Numbers.clamp(value, Math.min(limits.lowest(), atEnd), Math.max(limits.highest(), atEnd));
  }

  private double beyond(double value, int axis) {
    return domain.isBeyond(value, axis) ? value - domain.inside(value, axis) : 0;
  }

  /**
   * How many times wider a band is at a point than at the end of the data. The slope is read from
   * the {@link Domain#endStretch}, so it errs by about one half-width over each such length.
   */
  double widening(double[] point) {
    return 1
        + IntStream.range(0, isLinear ? point.length : 0)
            .filter(axis -> domain.endStretch(axis) > 0)
            .mapToDouble(axis -> Math.abs(beyond(point[axis], axis)) / domain.endStretch(axis))
            .sum();
  }
}
