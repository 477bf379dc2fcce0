package org.localqr.internal.query;

import java.util.function.Supplier;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.censoring.Unseen;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.run.Job;

/**
 * A fit's levels at some points, beside its {@link FollowUp} there. Without censored rows, nothing
 * changes.
 */
final class HiddenLevels {
  private final FollowUp followUp;
  private final Points points;
  private final double[] levels;
  private final double[][] values;

  /**
   * The points have the user's predictors. The values are by level, and only a censored fit needs
   * them.
   */
  HiddenLevels(FittedModel fit, Points points, double[] levels, Supplier<double[][]> values) {
    followUp = fit.followUp();
    this.points = points;
    this.levels = levels;
    this.values = followUp.isComplete() ? new double[0][] : values.get();
  }

  /** Of the fitted levels. */
  static HiddenLevels at(FittedModel fit, Points points, Job job) {
    return new HiddenLevels(
        fit,
        points,
        fit.spec().levels(),
        () -> Predictions.at(fit.model(), fit.projection().of(points), 0, job.quiet()));
  }

  /** Where some predictors have these values, and the others are typical. */
  static HiddenLevels along(FittedModel fit, int[] axes, Points own, Job job) {
    FollowUp followUp = fit.followUp();
    return at(
        fit,
        followUp.isComplete()
            ? own
            : Points.of(
                own.size(), fit.domain().predictors(), i -> followUp.typicalBut(axes, own.get(i))),
        job);
  }

  /**
   * Of the levels that are asked for, whose values or slopes have been estimated at the complete
   * points.
   */
  static HiddenLevels of(Question question, AskedPoints points, double[][] estimates) {
    return new HiddenLevels(
        question.fit(),
        points.complete(),
        question.levels(),
        () ->
            Predictions.order(question) == 0
                ? estimates
                : Quantiles.at(question.part(1, 1), question.levels(), points.known(), 0));
  }

  HiddenLevels warn(Job job) {
    Unseen.of(followUp, points, levels, values).warn(points.size(), "points", job);
    return this;
  }

  HiddenLevels warn(String consequence, Job job) {
    Unseen.of(followUp, points, levels, values).warn(points.size(), "points", consequence, job);
    return this;
  }

  /** See {@link FollowUp.Reach#side}. */
  int side(int level, int point) {
    return followUp.isComplete() ? 0 : followUp.at(points.get(point)).side(values[level][point]);
  }

  /** See {@link FollowUp.Reach#widening}. */
  double widening(int level, int point) {
    return followUp.isComplete()
        ? 1
        : followUp.at(points.get(point)).widening(values[level][point]);
  }

  /** A confidence limit on one side (-1 or 1) of a level, or of a term that moves with it. */
  double limit(int level, int point, double estimate, double plain, int side) {
    if (followUp.isComplete()) {
      return plain;
    }
    double value = values[level][point];
    return estimate
        - value
        + followUp.at(points.get(point)).limit(value, Math.abs(plain - estimate), side);
  }

  /** The same for a slope, which is unknown where its level is. */
  double slopeLimit(int level, int point, double estimate, double plain, int side) {
    return followUp.isComplete()
        ? plain
        : side(level, point) != 0
            ? side * Double.POSITIVE_INFINITY
            : estimate + widening(level, point) * (plain - estimate);
  }
}
