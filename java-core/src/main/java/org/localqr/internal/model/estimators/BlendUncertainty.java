package org.localqr.internal.model.estimators;

import java.util.Optional;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The error of a curve or a surface, judged by the blend of the same rows. The blend gives the
 * standard error, and the distance of an estimate from the blend counts as a known bias.
 *
 * @param order 0 for the errors of values, and 1 for those of slopes
 * @param functions the blend, its standard errors, and those that a uniform band takes
 */
public record BlendUncertainty(
    int order, StoredCurves functions, double tubeLength, GapError gaps, boolean isUniform)
    implements Uncertainty {
  /** The blend at its knots. */
  public double[] curve() {
    return functions.values().get(0);
  }

  @Override
  public Errors at(Points points, double[] estimates, Job job) {
    double[] blended =
        points.map(
            point -> order == 0 ? functions.get(0).value(point) : functions.get(0).slope(point, 0),
            job.quiet());
    return new Errors(
        Numbers.tabulate(blended.length, i -> estimates[i] - blended[i]),
        points.map(
            point ->
                Math.hypot(functions.get(isUniform ? 2 : 1).value(point), gaps.at(point, order)),
            job.quiet()));
  }

  @Override
  public Optional<WholeCurve> wholeCurve(Job job) {
    return Optional.of(
        new WholeCurve(new BlendUncertainty(order, functions, tubeLength, gaps, true), tubeLength));
  }
}
