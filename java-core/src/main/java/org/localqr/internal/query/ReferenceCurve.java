package org.localqr.internal.query;

import java.util.function.Function;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.dependence.Dependence;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.estimators.BlendRecipe;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;

/**
 * One level of the blend, with its errors. Every band leans on it: it supplies the noise scale, and
 * stands in for the true curve when a bias is estimated.
 */
record ReferenceCurve(
    LossFunction target,
    double[] knots,
    double[] errorsAtKnots,
    Interpolant curve,
    Interpolant standardError,
    Interpolant noiseScale,
    Dependence.OfLevel dependence) {
  private static final Cache<Key, ReferenceCurve> CURVES =
      Cache.ofBytes(kept -> 80L * kept.errorsAtKnots.length);

  private record Key(BlendRecipe.Key blend, LossFunction target, int order) {}

  /** The errors are those of the values for order 0, and of the slopes for order 1. */
  static ReferenceCurve of(Model model, int level, int order, Job job) {
    BlendRecipe recipe = model.reference();
    LossFunction target = model.spec().target(level);
    return CURVES.get(
        new Key(recipe.key(job), target, order),
        () -> {
          Blend blend = recipe.blend(job.part(0, 0.5));
          Blend.Estimate estimate = blend.estimate(target, job.part(0.5, 1));
          double[] errors = estimate.standardErrors().apply(order);
          Function<double[], Interpolant> field =
              values -> model.rows().region().field(blend.knots(), values);
          return new ReferenceCurve(
              target,
              blend.knots(),
              errors,
              field.apply(estimate.values()),
              field.apply(errors),
              field.apply(blend.noiseScale(target)),
              blend.dependenceOf(target, job.quiet()));
        });
  }

  /** The variance that one row of weight 1 adds to an estimate of the level. */
  double rowVariance(double... point) {
    return dependence.near() * target.rowVariance(noiseScale.value(point));
  }

  /** What clusters that reach beyond any window add to the variance of every fit. */
  double sharedVariance(double... point) {
    return dependence.shared() * target.rowVariance(noiseScale.value(point));
  }
}
