package org.localqr.internal.model;

import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.run.Job;

/** What can be asked of a fit along one predictor. */
final class LineQueries {
  private LineQueries() {}

  static Values run(String operation, Fitted fit, Values request, Job job) {
    Values options = request.under("option.");
    return switch (operation) {
      case "predict" ->
          estimates(
              Predictions.at(
                  fit, Points.read(request, fit, job), Predictions.order(options, fit), job));
      case "curves" ->
          curves(fit, Points.read(request, fit, job), Predictions.order(options, fit), job);
      case "fitted" -> estimates(Predictions.atRows(fit, job));
      case "path" -> Paths.table(fit, Points.read(request, fit, job), job);
      case "bands" -> BandTable.of(fit, Points.read(request, fit, job), options, job);
      case "bandwidths" -> Diagnostics.bandwidths(fit, Points.read(request, fit, job), job);
      case "summary" -> Diagnostics.summary(fit, job);
      case "check" -> Diagnostics.check(fit, job);
      case "verify" -> {
        fit.verify(job);
        yield new Values();
      }
      default -> throw new Refusal("there is no operation \"" + operation + "\"");
    };
  }

  private static Values curves(Fitted fit, double[] points, int order, Job job) {
    int size = points.length * fit.levels();
    return new Values()
        .put("x", Numbers.tabulate(size, i -> points[i % points.length]))
        .put("tau", Numbers.tabulate(size, i -> fit.settings.levels()[i / points.length]))
        .putAll("", estimates(Predictions.at(fit, points, order, job)));
  }

  /** One column: all points of the first level, then of the second, and so on. */
  static Values estimates(double[][] byLevel) {
    return new Values().put("estimate", Numbers.joined(byLevel));
  }
}
