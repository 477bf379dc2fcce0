package org.localqr.internal.query;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.localqr.BandType;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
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
  /** One of the methods of {@link HalfWidths}. */
  private interface Sizing {
    double[] of(Uncertainty uncertainty, Points points, double[] estimates, Job job);
  }

  /** Estimates and the sizes of their errors, level after level. */
  private record WithErrors(AskedPoints points, double[] estimates, double[] errors) {}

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
    WithErrors band =
        sized(
            question,
            (uncertainty, points, estimates, job) ->
                type == BandType.UNIFORM
                    ? HalfWidths.uniform(uncertainty, points, estimates, confidence, job)
                    : HalfWidths.pointwise(uncertainty, points, estimates, confidence, job));
    FitSpec spec = question.model().spec();
    Bounds bounds = Predictions.order(question) == 0 ? Bounds.values(spec) : Bounds.slopes(spec, 0);
    IntFunction<double[]> limit =
        sign ->
            Numbers.tabulate(
                band.errors.length, i -> bounds.nearest(band.estimates[i] + sign * band.errors[i]));
    return band.points
        .table(spec.levels())
        .with(Predictions.ESTIMATE, band.estimates)
        .with("lower", limit.apply(-1))
        .with("upper", limit.apply(1));
  }

  /** One for each level and point, with the allowance for bias that a band has. */
  static NamedColumns standardErrors(Question question) {
    return NamedColumns.NONE.with(
        Predictions.ESTIMATE, sized(question, HalfWidths::rootMeanSquaredErrors).errors);
  }

  private static WithErrors sized(Question question, Sizing sizing) {
    Model model = question.model();
    CheckedRows.requireUsable(
        FitSpec.LEAST_ADAPTIVE_ROWS, model.rows().used(), model.rows().data().rows());
    int order = Predictions.order(question);
    AskedPoints points = question.points();
    Points known = points.known();
    Points inside = inside(model.domain(), known);
    Extrapolator extrapolator = Extrapolator.of(question);
    Job first = question.job().part(0, 0.1);
    double[][] atInside = Predictions.at(model, inside, order, first);
    double[][] errors =
        question
            .part(0.1, 1)
            .byLevel(
                (level, job) -> {
                  Uncertainty uncertainty = model.uncertainty(level, order, job.part(0, 0.7));
                  double[] own = sizing.of(uncertainty, inside, atInside[level], job.part(0.7, 1));
                  return order > 0
                      ? own
                      : Numbers.tabulate(
                          own.length, i -> own[i] * extrapolator.widening(known.get(i)));
                });
    double[][] estimates =
        Arrays.deepEquals(inside.columns(), known.columns())
            ? atInside
            : Predictions.at(model, known, order, extrapolator, first.quiet());
    return new WithErrors(points, points.spread(estimates), points.spread(errors));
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
