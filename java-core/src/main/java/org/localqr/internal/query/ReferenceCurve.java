package org.localqr.internal.query;

import java.util.function.Function;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.estimate.BlendRecipe;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.geometry.Field;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;

/**
 * One level of the blend, with its errors. Every band leans on it: it supplies the noise scale, and
 * stands in for the true curve when a bias is estimated.
 */
record ReferenceCurve(
    Target target,
    double[] knots,
    double[] errorsAtKnots,
    Field curve,
    Field standardError,
    Field noiseScale) {
  private static final Cache<Key, ReferenceCurve> CURVES =
      Cache.ofBytes(kept -> 80L * kept.errorsAtKnots.length);

  private record Key(BlendRecipe.Key blend, Target target) {}

  static ReferenceCurve of(Model model, int level, Job job) {
    BlendRecipe recipe = model.reference();
    Target target = model.spec().target(level);
    return CURVES.get(
        new Key(recipe.key(job), target),
        () -> {
          Blend blend = recipe.blend(job.part(0, 0.5));
          Blend.Estimate estimate = blend.estimate(target, job.part(0.5, 1));
          double[] errors = estimate.standardErrors().get();
          Function<double[], Field> field = values -> model.domain().field(blend.knots(), values);
          return new ReferenceCurve(
              target,
              blend.knots(),
              errors,
              field.apply(estimate.values()),
              field.apply(errors),
              field.apply(blend.noiseScale(target)));
        });
  }

  /** The variance that one row of weight 1 adds to an estimate of the level. */
  double rowVariance(double... point) {
    double scale = noiseScale.value(point);
    return target.isMean() ? scale : scale * scale / (target.tau() * (1 - target.tau()));
  }
}
