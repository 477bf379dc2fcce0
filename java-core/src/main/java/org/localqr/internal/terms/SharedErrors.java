package org.localqr.internal.terms;

import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.dependence.Blocks;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.numeric.Numbers;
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
  /** A slope is a difference over this share of the range, to each side. */
  private static final double STEP = 0.004;

  /** The stretch over which a slope is read. */
  record Run(double from, double to) {
    double length() {
      return to - from;
    }
  }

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
        Math.max(Numbers.LEAST_FREEDOM, freedom),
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

  Run run(double x, int axis) {
    double period = axes.periods()[axis];
    double step = STEP * (period > 0 ? period : axes.highest()[axis] - axes.lowest()[axis]);
    double inside = axes.inside(x, axis);
    return period > 0
        ? new Run(x - step, x + step)
        : new Run(axes.inside(inside - step, axis), axes.inside(inside + step, axis));
  }

  double student(double z) {
    return Numbers.student(z, freedom);
  }
}
