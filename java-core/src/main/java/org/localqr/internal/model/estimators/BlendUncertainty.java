package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.data.SortedRows;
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
record BlendUncertainty(BlendRecipe recipe, BlendLevel level, int order, Interpolant standardError)
    implements Uncertainty {
  /**
   * Beside a sharp feature the blend errs by more than its standard error says, which matters over
   * a whole curve. So a uniform band takes the largest relative error within this share of the
   * knots.
   */
  private static final double NEARBY_SHARE = 0.05;

  /**
   * That error is multiplied by this, which gave uniform bands their level in the coverage study.
   */
  private static final double UNIFORM_INFLATION = 1.3;

  /**
   * The length in the tube formula per degree of freedom, roughly as for a local linear smoother.
   */
  private static final double LENGTH_PER_FREEDOM = 2.6;

  /** The errors of a slope turn this many times as often as those of its curve. */
  private static final double SLOPE_LENGTH = 1.7;

  /** Degrees of freedom are estimated from this many rows. */
  private static final int PROBES = 100;

  static BlendUncertainty of(BlendRecipe recipe, LossFunction loss, int order, Job job) {
    BlendLevel level = BlendLevel.of(recipe, loss, order, job);
    return new BlendUncertainty(recipe, level, order, level.standardError());
  }

  @Override
  public Errors at(Points points, double[] estimates, Job job) {
    double[] blended =
        points.map(
            point -> order == 0 ? level.curve().value(point) : level.curve().slope(point, 0),
            job.quiet());
    return new Errors(
        Numbers.tabulate(blended.length, i -> estimates[i] - blended[i]),
        points.map(standardError::value, job.quiet()));
  }

  @Override
  public Optional<WholeCurve> wholeCurve(Job job) {
    Interpolant ofValues = BlendLevel.of(recipe, level.loss(), 0, job.quiet()).standardError();
    return Optional.of(
        new WholeCurve(
            new BlendUncertainty(recipe, level, order, worstNearby()),
            tubeLength(probes -> probes.map(ofValues::value, job.quiet()), job)));
  }

  private Interpolant worstNearby() {
    double[] noise =
        Arrays.stream(level.knots()).map(x -> Math.sqrt(level.rowVariance(x))).toArray();
    double[] relative = Numbers.tabulate(noise.length, i -> level.errorsAtKnots()[i] / noise[i]);
    int reach = (int) (NEARBY_SHARE * noise.length);
    IntToDoubleFunction worst =
        i ->
            Arrays.stream(relative, Math.max(0, i - reach), Math.min(noise.length, i + reach + 1))
                .max()
                .orElseThrow();
    return recipe
        .rows()
        .region()
        .interpolant(
            level.knots(),
            Numbers.tabulate(
                noise.length, i -> UNIFORM_INFLATION * noise[i] * worst.applyAsDouble(i)));
  }

  /**
   * For a smoother with these standard errors. Its degrees of freedom are Σ se(x)² / Var(one row).
   */
  double tubeLength(Function<Points, double[]> standardErrors, Job job) {
    SortedRows rows = recipe.rows().arranged(job).sample();
    double[] probes = Numbers.evenlyAmong(rows.x(), PROBES);
    double[] errors = standardErrors.apply(new Points(probes));
    double freedom =
        Numbers.sum(
                Numbers.tabulate(
                    PROBES, i -> Numbers.square(errors[i]) / level.rowVariance(probes[i])))
            * rows.size()
            / PROBES;
    return (order == 0 ? 1 : SLOPE_LENGTH) * LENGTH_PER_FREEDOM * Math.min(freedom, rows.size());
  }
}
