package org.localqr.internal.terms;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.inference.HalfWidths;
import org.localqr.internal.inference.ReferenceUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;
import org.localqr.internal.terms.joint.SumErrors;
import org.localqr.internal.terms.joint.SumPosterior;
import org.localqr.internal.terms.joint.TermPlaces;

/**
 * The {@link Uncertainty} of one level and of its terms. The centre, the spread and the corrections
 * each have {@link SumErrors}, which are independent and add up. Intervals are found on the scale
 * of the link, and carried to that of y. It holds no row.
 *
 * @param height with {@code lever}, as in {@link LevelFit}
 * @param inflation allows for the correlation between the centre and the spread under skewed noise
 * @param ofHeight the variance of the level's height
 * @param ofOwnHeight that of the part of it that is not the pilot's
 */
public record LevelErrors(
    SharedErrors shared,
    SumPosterior corrections,
    double height,
    double lever,
    double inflation,
    double ofHeight,
    double ofOwnHeight)
    implements Sized {
  /** The length of a term's tube is summed over this many points. */
  private static final int TUBE_POINTS = 120;

  static LevelErrors of(TermEstimator estimator, LevelFit level, Job job) {
    SharedPilot pilot = estimator.pilot;
    SharedErrors shared = estimator.sharedErrors(job.quiet());
    double lever = level.lever();
    double rows = pilot.fit.count * pilot.observed / level.corrections.overallDesignEffect();
    return new LevelErrors(
        shared,
        new SumErrors(level.corrections, level.cautiousScores(job), job.quiet())
            .posterior(shared.parts().size()),
        level.height,
        lever,
        Math.max(1, level.ofPilot / (pilot.centreVariance + lever * lever * pilot.spreadVariance)),
        level.ofLevel / rows,
        level.ofRest / rows);
  }

  /** See {@link SumPosterior#thinned}. What the levels share is thinned once for all. */
  public LevelErrors thinned(SharedErrors thinned) {
    return new LevelErrors(
        thinned, corrections.thinned(), height, lever, inflation, ofHeight, ofOwnHeight);
  }

  /** The predictor along which a term has its slope. Pairs are numbered after the main terms. */
  private int firstAxis(int term) {
    int index = term - shared.axes().predictors();
    return index < 0 ? term : shared.pairs().get(index).axes().first();
  }

  /** Adds a multiple of a term (order 0) or of its slope (order 1). Only a pair has a second x. */
  private Combination add(Combination sum, int term, double[] x, int order, double multiple) {
    Axes axes = shared.axes();
    int axis = firstAxis(term);
    ObjDoubleConsumer<Double> at =
        (place, own) -> {
          if (term == axis) {
            sum.addTerm(axis, place, own);
          } else {
            sum.addPair(term - axes.predictors(), place, x[1], own);
          }
        };
    if (order == 0) {
      at.accept(axes.inside(x[0], axis), multiple);
      return sum;
    }
    SharedErrors.Run run = shared.run(x[0], axis);
    if (run.length() > 0) {
      at.accept(run.to(), multiple / run.length());
      at.accept(run.from(), -multiple / run.length());
    }
    return sum;
  }

  private Combination ofTerm(int term, double[] x, int order) {
    return add(new Combination(this), term, x, order, 1);
  }

  /** The standard error of a level along one predictor, in the units of the pilot. */
  double ofFreeTerm(int axis, double x) {
    return Math.sqrt(ofTerm(axis, new double[] {x}, 0).variance() + ofAverage());
  }

  /** The variance of the level with all predictors at their average. */
  private double ofAverage() {
    return ofHeight * Numbers.square(shared.link().spread(0));
  }

  /** Of the whole level, given what a remainder does to it at any point. */
  public Uncertainty ofLevel(Function<double[], Remainder.Effect> remainder) {
    Response response = shared.response();
    return new ReferenceUncertainty(
        point -> {
          Combination level = new Combination(this).addLevel(point, 1);
          Remainder.Effect beyond = remainder.apply(point);
          double sum = shared.origin() + shared.unit() * level.reference() + beyond.shift();
          double error =
              Math.hypot(shared.unit() * Math.sqrt(level.variance()), beyond.standardError());
          return new Uncertainty.Reference(
              z -> response.value(sum + shared.student(z) * error),
              Numbers.clamp(response.smooth(sum), response.range[0], response.range[1]),
              error * response.slope(sum));
        },
        Optional.empty());
  }

  /**
   * Of a term (order 0) or its slope (order 1), at points that have only its own predictors.
   *
   * @param curves as they were stored, which say where the level lies on average
   */
  public Uncertainty ofTerm(SumCurves curves, int level, int term, int order) {
    return new ReferenceUncertainty(
        x -> reference(curves, level, term, x, order), Optional.of(() -> tubeLength(term, order)));
  }

  private Uncertainty.Reference reference(
      SumCurves curves, int level, int number, double[] x, int order) {
    double unit = shared.unit();
    Response response = curves.response;
    Combination term = ofTerm(number, x, 0);
    double value = unit * term.reference();
    double sum = curves.average(level) + value;
    if (order == 0) {
      // Under the log, an error of the average level multiplies the term.
      double share = response.isLog ? Math.expm1(-value) : 0;
      double error = unit * Math.sqrt(term.variance() + share * share * ofAverage());
      return new Uncertainty.Reference(
          z -> curves.inUnits(level, value + shared.student(z) * error),
          curves.inUnits(level, value),
          error * response.slope(sum));
    }
    Combination slope = ofTerm(number, x, 1);
    double scale = unit * response.slope(sum);
    double rise = slope.reference();
    double ofScale = response.isLog ? unit * unit * (term.variance() + ofAverage()) : 0;
    double error = scale * Math.sqrt(slope.variance() + rise * rise * ofScale);
    return new Uncertainty.Reference(
        z -> scale * rise + shared.student(z) * error, scale * rise, error);
  }

  /**
   * The sum of the angles between the errors at neighbouring points. Categories are at right ones.
   */
  private double tubeLength(int term, int order) {
    Axes axes = shared.axes();
    if (term >= axes.predictors()) {
      return pathLength(term, shared.pairs().get(term - axes.predictors()).path(), order);
    }
    TermPlaces places = shared.centre().parts().get(term).places();
    double gap = places.hasGaps() && order == 0 ? Math.PI / 2 : 0;
    if (axes.isCategory(term)) {
      return gap + (axes.categories()[term].length - 1) * Math.PI / 2;
    }
    double[] knots = places.knots();
    int count = Math.min(TUBE_POINTS, knots.length);
    return gap
        + pathLength(
            term,
            IntStream.range(0, count)
                .mapToObj(i -> new double[] {Numbers.spanning(knots, i, count)})
                .toList(),
            order);
  }

  private double pathLength(int term, List<double[]> path, int order) {
    double length = 0;
    for (int i = 1; i < path.size(); i++) {
      double[] from = path.get(i - 1);
      double[] to = path.get(i);
      double first = add(new Combination(this), term, from, order, 1).variance();
      double second = add(new Combination(this), term, to, order, 1).variance();
      double apart =
          add(add(new Combination(this), term, from, order, 1), term, to, order, -1).variance();
      length += HalfWidths.angle(first, second, apart);
    }
    return length;
  }

  @Override
  public long bytes() {
    return shared.centre().bytes() + shared.spread().bytes() + corrections.bytes();
  }
}
