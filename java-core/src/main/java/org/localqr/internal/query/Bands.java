package org.localqr.internal.query;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.localqr.BandType;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.BandLimits;
import org.localqr.internal.inference.HalfWidths;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Confidence bands and standard errors, from a model's {@link Uncertainty}. */
final class Bands {
  private interface OfLevel {
    double[] of(int level, Uncertainty uncertainty, Job job);
  }

  private Bands() {}

  static void check(FitSpec spec, Options options) {
    boolean isLine = spec.isCurve();
    BandType type = options.get(Option.TYPE);
    options
        .argument(Option.TYPE)
        .require(
            type != BandType.UNIFORM || isLine,
            "\"pointwise\" or \"prediction\" with several predictors or an additive model");
    boolean isInterval = type == BandType.PREDICTION;
    options
        .get(Option.DERIV)
        .number(
            order -> order == 0 || (order == 1 && isLine && !isInterval),
            isInterval
                ? "0 for a prediction interval"
                : isLine
                    ? "0 or 1 for bands"
                    : "0 for the bands of a surface or an additive model");
  }

  static NamedColumns table(Question question) {
    BandType type = question.options().get(Option.TYPE);
    if (type == BandType.PREDICTION) {
      return Quantiles.intervals(question);
    }
    double confidence = question.options().get(Option.CONFIDENCE);
    FitSpec spec = question.model().spec();
    Bounds bounds = Predictions.order(question) == 0 ? Bounds.values(spec) : Bounds.slopes(spec, 0);
    AskedPoints points = question.points();
    LackOfFit.of(question.fit(), question.job().muted())
        .ifPresent(text -> question.job().warn("fit", text));
    Points known = points.known();
    Points inside = inside(question.model().domain(), known);
    int order = Predictions.order(question);
    double[][] atInside = estimates(question, inside);
    Extrapolator extrapolator = Extrapolator.of(question);
    double[][] estimates =
        Arrays.deepEquals(inside.columns(), known.columns())
            ? atInside
            : Predictions.at(question.model(), known, order, extrapolator, question.job().quiet());
    HiddenLevels hidden = HiddenLevels.of(question, points, estimates).warn(question.job());
    PointMasses masses =
        question
            .model()
            .masses(question.job().quiet())
            .forShape(spec.hasConvexity() || spec.target(0).isQuadratic());
    double[][] limits =
        byLevel(
            question,
            (level, uncertainty, job) -> {
              BandLimits band =
                  BandLimits.of(uncertainty, inside, atInside[level], type, confidence, job);
              double[] both = Numbers.joined(band.lower(), band.upper());
              // A band that ends on a floor has no width there, but a line that leaves the floor
              // errs.
              double[] least =
                  estimates == atInside || !uncertainty.hasReferences()
                      ? new double[known.size()]
                      : HalfWidths.pointwise(
                          uncertainty, inside, atInside[level], confidence, job.quiet());
              for (int k = 0; k < both.length; k++) {
                int i = k % known.size();
                double widening = order > 0 ? 1 : extrapolator.widening(known.get(i));
                if (widening != 1 || estimates[level][i] != atInside[level][i]) {
                  double reach =
                      widening * Math.max(least[i], Math.abs(both[k] - atInside[level][i]));
                  both[k] =
                      extrapolator.cut(
                          estimates[level][i] + (k == i ? -reach : reach), both[k], order);
                }
                double estimate = estimates[level][i];
                int side = k == i ? -1 : 1;
                double own =
                    order > 0
                        ? hidden.slopeLimit(level, i, estimate, both[k], side)
                        : hidden.limit(level, i, estimate, both[k], side);
                both[k] =
                    bounds.nearest(
                        order > 0 || Double.isInfinite(own) ? own : masses.limit(own, estimate));
              }
              return both;
            });
    IntFunction<double[]> limit =
        side ->
            points.spread(
                Stream.of(limits)
                    .map(
                        both ->
                            Arrays.copyOfRange(
                                both, side * known.size(), (side + 1) * known.size()))
                    .toArray(double[][]::new));
    return points
        .table(spec.levels())
        .with(Predictions.ESTIMATE, points.spread(estimates))
        .with("lower", limit.apply(0))
        .with("upper", limit.apply(1));
  }

  /** One for each level and point, with the allowance for bias that a band has. */
  static NamedColumns standardErrors(Question question) {
    AskedPoints points = question.points();
    Points known = points.known();
    Points inside = inside(question.model().domain(), known);
    double[][] atInside = estimates(question, inside);
    Extrapolator extrapolator = Extrapolator.of(question);
    boolean isSlope = Predictions.order(question) > 0;
    HiddenLevels hidden = HiddenLevels.of(question, points, atInside).warn(question.job());
    double[][] errors =
        byLevel(
            question,
            (level, uncertainty, job) -> {
              double[] own =
                  HalfWidths.rootMeanSquaredErrors(uncertainty, inside, atInside[level], job);
              return Numbers.tabulate(
                  own.length,
                  i ->
                      hidden.side(level, i) != 0
                          ? Double.POSITIVE_INFINITY
                          : own[i]
                              * hidden.widening(level, i)
                              * (isSlope ? 1 : extrapolator.widening(known.get(i))));
            });
    return NamedColumns.NONE.with(Predictions.ESTIMATE, points.spread(errors));
  }

  private static double[][] estimates(Question question, Points inside) {
    Model model = question.model();
    model.rows().requireUsable(FitSpec.LEAST_ADAPTIVE_ROWS);
    return Predictions.at(model, inside, Predictions.order(question), question.job().part(0, 0.1));
  }

  private static double[][] byLevel(Question question, OfLevel task) {
    int order = Predictions.order(question);
    return question
        .part(0.1, 1)
        .byLevel(
            (level, job) ->
                task.of(
                    level,
                    question.model().uncertainty(level, order, job.part(0, 0.7)),
                    job.part(0.7, 1)));
  }

  /** The errors beyond the data start from those at the nearest end. */
  static Points inside(Domain domain, Points points) {
    double[][] columns = new double[domain.predictors()][];
    Arrays.setAll(
        columns,
        axis ->
            Arrays.stream(points.columns()[axis])
                .map(value -> domain.isBeyond(value, axis) ? domain.inside(value, axis) : value)
                .toArray());
    return new Points(columns);
  }
}
