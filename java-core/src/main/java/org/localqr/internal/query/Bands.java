package org.localqr.internal.query;

import java.util.Arrays;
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

/** Confidence bands around the estimates. */
final class Bands {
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
    Model model = question.model();
    double confidence = question.options().get(Option.CONFIDENCE);
    BandType type = question.options().get(Option.TYPE);
    if (type == BandType.PREDICTION) {
      return Quantiles.intervals(question);
    }
    CheckedRows.requireUsable(
        FitSpec.LEAST_ADAPTIVE_ROWS, model.rows().used(), model.rows().data().rows());
    int order = Predictions.order(question);
    AskedPoints points = question.points();
    Points known = points.known();
    Points inside = inside(model.domain(), known);
    Extrapolator ends = Extrapolator.of(question);
    Job first = question.job().part(0, 0.1);
    double[][] atInside = Predictions.at(model, inside, order, first);
    double[] margins =
        points.spread(
            question
                .part(0.1, 1)
                .byLevel(
                    (level, job) -> {
                      Uncertainty uncertainty = model.uncertainty(level, order, job.part(0, 0.7));
                      double[] own =
                          type == BandType.UNIFORM
                              ? HalfWidths.uniform(
                                  uncertainty,
                                  inside,
                                  atInside[level],
                                  confidence,
                                  job.part(0.7, 1))
                              : HalfWidths.pointwise(
                                  uncertainty,
                                  inside,
                                  atInside[level],
                                  confidence,
                                  job.part(0.7, 1));
                      return order > 0
                          ? own
                          : Numbers.tabulate(own.length, i -> own[i] * ends.widening(known.get(i)));
                    }));
    double[] estimates =
        points.spread(
            Arrays.deepEquals(inside.columns(), known.columns())
                ? atInside
                : Predictions.at(model, known, order, ends, first.quiet()));
    Bounds allowed = order == 0 ? Bounds.values(model.spec()) : Bounds.slopes(model.spec(), 0);
    return points
        .table(model.spec().levels())
        .with(Predictions.ESTIMATE, estimates)
        .with(
            "lower",
            Numbers.tabulate(margins.length, i -> allowed.nearest(estimates[i] - margins[i])))
        .with(
            "upper",
            Numbers.tabulate(margins.length, i -> allowed.nearest(estimates[i] + margins[i])));
  }

  /** The margins beyond the data start from those of the nearest end. */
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
