package org.localqr.internal.query;

import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.options.Coverage;
import org.localqr.internal.options.FitSpec;
import org.localqr.internal.options.Option;

/** Confidence bands around the estimates. */
final class Bands {
  private Bands() {}

  static NamedColumns table(Question question) {
    Model model = question.model();
    double confidence = question.options().get(Option.CONFIDENCE);
    Coverage type = question.options().get(Option.TYPE);
    question
        .options()
        .argument(Option.TYPE)
        .require(
            type == Coverage.POINTWISE || model.domain() instanceof Line,
            "\"pointwise\" with several predictors");
    CheckedRows.requireUsable(
        FitSpec.LEAST_ADAPTIVE_ROWS, model.rows().used(), model.rows().data().rows());
    AskedPoints points = question.points();
    double[][] byLevel = Predictions.at(model, points.known(), 0, question.job().part(0, 0.1));
    double[] margins =
        points.spread(
            question
                .part(0.1, 1)
                .byLevel(
                    (level, job) ->
                        new Margins(model, level, confidence, type, job)
                            .around(points.known(), byLevel[level])));
    double[] estimates = points.spread(byLevel);
    return points
        .table(model.spec().levels())
        .with(Predictions.ESTIMATE, estimates)
        .with("lower", Numbers.tabulate(margins.length, i -> estimates[i] - margins[i]))
        .with("upper", Numbers.tabulate(margins.length, i -> estimates[i] + margins[i]));
  }
}
