package org.localqr.internal.model.estimators;

import java.util.Optional;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.numeric.KnotTable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The error of a curve or a surface, judged by the blend of the same rows. The blend gives the
 * standard error, and the distance of an estimate from the blend counts as a known bias. It holds
 * no row.
 *
 * @param order 0 for the errors of values, and 1 for those of slopes
 * @param errors the standard errors at the knots, and those that a uniform band takes
 * @param functions the blend, and then those two
 */
public record BlendUncertainty(
    int order,
    KnotTable errors,
    StoredCurves functions,
    double tubeLength,
    GapError gaps,
    boolean isUniform)
    implements Uncertainty {
  /** Thinning moves no standard error by more than this share. */
  private static final double TOLERANCE = 0.003;

  public static BlendUncertainty of(
      Region region,
      int order,
      double[] knots,
      double[] curve,
      KnotTable errors,
      double tubeLength,
      GapError gaps) {
    StoredCurves functions =
        StoredCurves.of(region, knots, 3, k -> k == 0 ? curve : errors.functions()[k - 1]);
    return new BlendUncertainty(order, errors, functions, tubeLength, gaps, false);
  }

  /** The blend at its knots. */
  public double[] curve() {
    return functions.values().get(0);
  }

  /** For a compact model. A surface keeps all its nodes, but has no uniform band. */
  BlendUncertainty thinned(Region region) {
    double[][] exact = errors.functions();
    KnotTable fewer =
        region.predictors() > 1
            ? KnotTable.whole(exact[0], exact[0])
            : errors.thinned(
                functions.knots(),
                (knot, off) ->
                    Math.abs(off[0]) <= TOLERANCE * exact[0][knot]
                        && Math.abs(off[1]) <= TOLERANCE * exact[1][knot]);
    return of(region, order, functions.knots(), curve(), fewer, tubeLength, gaps);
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
        new WholeCurve(
            new BlendUncertainty(order, errors, functions, tubeLength, gaps, true), tubeLength));
  }
}
