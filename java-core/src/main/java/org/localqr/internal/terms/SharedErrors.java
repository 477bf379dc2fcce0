package org.localqr.internal.terms;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.dependence.Blocks;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.PairPlaces;
import org.localqr.internal.terms.joint.SumPosterior;
import org.localqr.internal.terms.joint.TermPlaces;

/**
 * What the {@link LevelErrors} of all levels share: the errors of the centre and the spread, and
 * the way from the units of the pilot to those of y. It holds no row.
 *
 * @param origin with {@code unit}, as in {@link LatentRows}
 * @param typicalSpread as in {@link SharedPilot}
 * @param freedom the degrees of freedom with which the size of the errors is known
 */
public record SharedErrors(
    Axes axes,
    Response response,
    double origin,
    double unit,
    SpreadLink link,
    double typicalSpread,
    double freedom,
    SumPosterior centre,
    SumPosterior spread,
    List<Part> parts,
    List<PairPlaces> pairs) {
  /** Gleason's approximation of Student's quantile needs this many degrees of freedom. */
  private static final double LEAST_FREEDOM = 3;

  /**
   * Of one predictor, or after all those of one pair, whose places are the nodes of its grid.
   *
   * @param guide its term in the centre that the spread has a line in, at {@code guidePlaces}
   * @param spreadTerm as in {@link StoredPilot}, at its {@code knots}
   * @param newVariance of the effect of a new category
   */
  public record Part(
      TermPlaces guidePlaces,
      double[] guide,
      double[] knots,
      double[] spreadTerm,
      double newVariance) {
    double guideAt(double x) {
      return guidePlaces.valueAt(guide, x);
    }
  }

  static SharedErrors of(TermEstimator estimator, Job job) {
    SharedPilot pilot = estimator.pilot;
    LocationScale fit = pilot.fit;
    int terms = fit.centre.terms().size();
    double freedom =
        fit.blocks == null
            ? fit.residualFreedom()
            : Math.min(fit.residualFreedom(), Blocks.effectiveCount(fit.blocks) - 1);
    return new SharedErrors(
        estimator.axes,
        fit.rows.response(),
        fit.rows.origin(),
        fit.rows.unit(),
        estimator.spread,
        pilot.typicalSpread,
        Math.max(LEAST_FREEDOM, freedom),
        pilot.centreErrors(job).posterior(terms),
        pilot.spreadErrors(job).posterior(terms),
        Stream.concat(
                estimator.parts.stream()
                    .map(
                        part ->
                            part(
                                fit,
                                part.axis(),
                                part.knots(),
                                part.spreadTerm(),
                                part.variances()[0])),
                estimator.pairs.stream()
                    .map(pair -> part(fit, pair.term(), new double[0], pair.spreadTerm(), 0)))
            .toList(),
        estimator.pairs.stream().map(StoredPair::grid).toList());
  }

  private static Part part(
      LocationScale fit, int term, double[] knots, double[] spreadTerm, double newVariance) {
    return new Part(
        fit.guide.terms().get(term).bins.places(),
        fit.guide.parts().get(term),
        knots,
        spreadTerm,
        newVariance);
  }

  /** See {@link SumPosterior#thinned}. */
  public SharedErrors thinned() {
    return new SharedErrors(
        axes,
        response,
        origin,
        unit,
        link,
        typicalSpread,
        freedom,
        centre.thinned(),
        spread.thinned(),
        parts,
        pairs);
  }

  /** Student's quantile for a normal one, by Gleason's (2000) approximation. */
  double student(double z) {
    double exponent = z * z * (freedom - 1.5) / ((freedom - 1) * (freedom - 1));
    return Math.copySign(Math.sqrt(freedom * Math.expm1(exponent)), z);
  }
}
