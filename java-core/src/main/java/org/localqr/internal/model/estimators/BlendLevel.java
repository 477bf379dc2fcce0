package org.localqr.internal.model.estimators;

import java.util.List;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.dependence.Dependence;
import org.localqr.internal.blend.levels.CurveErrors;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.KnotTable;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * One level of the blend, with its errors. Every band of a curve or a surface takes its noise scale
 * from here, and lets this curve stand in for the true one when it estimates a bias.
 */
record BlendLevel(
    LossFunction loss,
    BlendUncertainty uncertainty,
    Interpolant noiseScale,
    Dependence.OfLevel dependence)
    implements Sized {
  /** The errors are those of the values for order 0, and of the slopes for order 1. */
  static BlendLevel of(BlendRecipe recipe, LossFunction loss, int order, Job job) {
    return recipe
        .rows()
        .store()
        .get(
            BlendLevel.class,
            List.of(recipe.settings(), loss, order),
            job,
            () -> compute(recipe, loss, order, job));
  }

  private static BlendLevel compute(BlendRecipe recipe, LossFunction loss, int order, Job job) {
    Blend blend = recipe.blend(job.part(0, 0.5));
    Blend.Estimate estimate = blend.estimate(loss, job.part(0.5, 1));
    CurveErrors errors = estimate.errors().apply(order, job.quiet());
    Draws uniform = errors.uniform(order);
    Region region = recipe.rows().region();
    GapError gaps =
        GapError.of(recipe, blend, region.interpolant(blend.knots(), estimate.values()), job);
    return new BlendLevel(
        loss,
        BlendUncertainty.of(
            region,
            order,
            blend.knots(),
            estimate.values(),
            KnotTable.whole(errors.pointwise().standardErrors(), uniform.standardErrors()),
            uniform.tubeLength(),
            gaps),
        region.interpolant(blend.knots(), blend.noiseScale(loss)),
        blend.dependenceOf(loss, job.quiet()));
  }

  /** The variance that one row of weight 1 adds to an estimate of the level. */
  double rowVariance(double... point) {
    return dependence.near() * loss.rowVariance(noiseScale.value(point));
  }

  /** The variance that clusters add to every fit, because they reach beyond any window. */
  double sharedVariance(double... point) {
    return dependence.shared() * loss.rowVariance(noiseScale.value(point));
  }

  @Override
  public long bytes() {
    return 128L * uncertainty.curve().length;
  }
}
