package org.localqr.internal.terms;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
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
  /** A slope is a difference over this share of the range, to each side. */
  private static final double STEP = 0.004;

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

  /** A linear combination of the level at some points, in the units of the pilot. */
  private final class Combination {
    final SumPosterior.Contrast ofCentre = shared.centre().contrast();
    final SumPosterior.Contrast ofSpread = shared.spread().contrast();
    final SumPosterior.Contrast ofCorrections = corrections.contrast();

    /** The part of the estimate that is a multiple of the spread. */
    double fan;

    /** What no sum knows of. */
    double otherVariance;

    /** Adds a multiple of a term's centre and correction, and another of its part in the spread. */
    void add(int axis, double x, double multiple, double forSpread) {
      ofCentre.part(axis, x, multiple);
      ofCorrections.part(axis, x, multiple);
      ofSpread
          .part(axis, x, forSpread)
          .slope(shared.parts().size(), forSpread * shared.parts().get(axis).guideAt(x));
      if (x == Axes.AVERAGE && shared.axes().isCategory(axis)) {
        otherVariance += multiple * multiple * shared.parts().get(axis).newVariance();
      }
    }

    void addTerm(int axis, double x, double multiple) {
      double spread = spreadOf(axis, x);
      add(axis, x, multiple, multiple * lever * shared.link().rate(spread));
      fan += multiple * height * (spread - shared.link().spread(0));
    }

    /** Adds multiples of a pair, as {@link #add} does of a main term. */
    void addPair(int index, double x1, double x2, double multiple, double forSpread) {
      int term = shared.axes().predictors() + index;
      shared
          .pairs()
          .get(index)
          .forNodesAt(
              x1, x2, (node, weight) -> add(term, node, multiple * weight, forSpread * weight));
    }

    void addPairTerm(int index, double x1, double x2, double multiple) {
      double[] spreadTerm = shared.parts().get(shared.axes().predictors() + index).spreadTerm();
      double spread = shared.link().spread(shared.pairs().get(index).valueAt(spreadTerm, x1, x2));
      addPair(index, x1, x2, multiple, multiple * lever * shared.link().rate(spread));
      fan += multiple * height * (spread - shared.link().spread(0));
    }

    double reference() {
      return ofCentre.estimate()
          + ofCentre.shift()
          + ofCorrections.estimate()
          + ofCorrections.shift()
          + fan
          + ofSpread.shift();
    }

    double variance() {
      return inflation * (ofCentre.variance() + ofSpread.variance())
          + ofCorrections.variance()
          + otherVariance;
    }
  }

  /** With the other predictors at their average. */
  private double spreadOf(int axis, double x) {
    SharedErrors.Part part = shared.parts().get(axis);
    double sum =
        Double.isNaN(x)
            ? part.spreadTerm()[part.knots().length]
            : Numbers.interpolate(part.knots(), part.spreadTerm(), shared.axes().inside(x, axis));
    return shared.link().spread(sum);
  }

  private Combination atPoint(double[] point) {
    double[] inside =
        Numbers.tabulate(point.length, axis -> shared.axes().inside(point[axis], axis));
    SumPosterior.Contrast sum = shared.spread().contrast().constant(1);
    for (int axis = 0; axis < point.length; axis++) {
      sum.part(axis, inside[axis], 1)
          .slope(shared.parts().size(), shared.parts().get(axis).guideAt(inside[axis]));
    }
    for (int k = 0; k < shared.pairs().size(); k++) {
      int term = point.length + k;
      AxisPair axes = shared.pairs().get(k).axes();
      shared
          .pairs()
          .get(k)
          .forNodesAt(
              inside[axes.first()],
              inside[axes.second()],
              (node, weight) ->
                  sum.part(term, node, weight)
                      .slope(
                          shared.parts().size(), weight * shared.parts().get(term).guideAt(node)));
    }
    double spread = shared.link().spread(sum.estimate() - shared.link().origin());
    Combination level = new Combination();
    level.ofCentre.constant(1);
    level.ofCorrections.constant(1);
    level.ofSpread.constant(lever * shared.link().rate(spread));
    IntStream.range(0, point.length)
        .forEach(axis -> level.add(axis, inside[axis], 1, lever * shared.link().rate(spread)));
    for (int k = 0; k < shared.pairs().size(); k++) {
      AxisPair axes = shared.pairs().get(k).axes();
      level.addPair(
          k, inside[axes.first()], inside[axes.second()], 1, lever * shared.link().rate(spread));
    }
    level.fan = height * spread;
    // The corrections count the error of the height at the typical spread only.
    level.otherVariance +=
        ofOwnHeight * Math.max(0, spread * spread - Numbers.square(shared.typicalSpread()));
    return level;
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
            sum.addPairTerm(term - axes.predictors(), place, x[1], own);
          }
        };
    double inside = axes.inside(x[0], axis);
    if (order == 0) {
      at.accept(inside, multiple);
      return sum;
    }
    double period = axes.periods()[axis];
    double step = STEP * (period > 0 ? period : axes.highest()[axis] - axes.lowest()[axis]);
    double from = period > 0 ? x[0] - step : axes.inside(inside - step, axis);
    double to = period > 0 ? x[0] + step : axes.inside(inside + step, axis);
    if (to > from) {
      at.accept(to, multiple / (to - from));
      at.accept(from, -multiple / (to - from));
    }
    return sum;
  }

  private Combination ofTerm(int term, double[] x, int order) {
    Combination sum = add(new Combination(), term, x, order, 1);
    sum.otherVariance += ofHeight * Numbers.square(height == 0 ? 0 : sum.fan / height);
    return sum;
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
          Combination level = atPoint(point);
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
      double first = add(new Combination(), term, from, order, 1).variance();
      double second = add(new Combination(), term, to, order, 1).variance();
      double apart =
          add(add(new Combination(), term, from, order, 1), term, to, order, -1).variance();
      if (first * second > 0) {
        // An error and its negative reach a limit together, so the angle is that between lines.
        length +=
            Math.acos(
                Math.min(1, Math.abs(first + second - apart) / (2 * Math.sqrt(first * second))));
      }
    }
    return length;
  }

  @Override
  public long bytes() {
    return shared.centre().bytes() + shared.spread().bytes() + corrections.bytes();
  }
}
