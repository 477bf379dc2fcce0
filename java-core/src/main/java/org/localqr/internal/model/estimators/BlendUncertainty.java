package org.localqr.internal.model.estimators;

import java.util.Optional;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The error of a curve or a surface, judged by the blend of the same rows. The blend gives the
 * standard error, and the distance of an estimate from the blend counts as a known bias.
 *
 * @param order 0 for the errors of values, and 1 for those of slopes
 */
record BlendUncertainty(BlendLevel level, int order, Interpolant standardError, GapError gaps)
    implements Uncertainty {
  static BlendUncertainty of(BlendRecipe recipe, LossFunction loss, int order, Job job) {
    BlendLevel level = BlendLevel.of(recipe, loss, order, job);
    return new BlendUncertainty(
        level, order, level.standardError(), new GapError(recipe.rows(), level, job.quiet()));
  }

  @Override
  public Errors at(Points points, double[] estimates, Job job) {
    double[] blended =
        points.map(
            point -> order == 0 ? level.curve().value(point) : level.curve().slope(point, 0),
            job.quiet());
    return new Errors(
        Numbers.tabulate(blended.length, i -> estimates[i] - blended[i]),
        points.map(
            point -> Math.hypot(standardError.value(point), gaps.at(point, order)), job.quiet()));
  }

  @Override
  public Optional<WholeCurve> wholeCurve(Job job) {
    return Optional.of(
        new WholeCurve(
            new BlendUncertainty(level, order, level.uniformError(), gaps), level.tubeLength()));
  }
}
