package org.localqr.internal.model;
import org.localqr.internal.applications.TailDependence;
import org.localqr.internal.applications.TemperatureRisk;

import java.util.List;
import java.util.Map;
import org.localqr.LqrException;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Values;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.solver.FastLoops;

/**
 * Everything that a host can ask of the core. A request holds the groups "data.", "option.",
 * "calibration." and "fit.", and the points "at".
 */
public final class Operations {
  private static final Map<String, List<String>> QUERY_OPTIONS =
      Map.of(
          "predict",
          List.of("deriv", "threads"),
          "curves",
          List.of("deriv", "threads"),
          "bands",
          List.of("level", "type", "threads"));

  private Operations() {}

  public static Values run(String operation, Values request, Monitor monitor) {
    Values options = request.under("option.");
    Job job = new Job(Options.threads(options), monitor);
    return switch (operation) {
      case "info" -> info(options);
      case "tail_dependence" -> TailDependence.run(request.under("data."), options, monitor, job);
      case "temperature_risk" -> TemperatureRisk.run(request.under("data."), options, monitor, job);
      case "calibrate" ->
          Calibrated.compute(request.under("data.").column("x"), options, job).write();
      case "fit" -> {
        Values calibration = request.under("calibration.");
        yield Trainer.train(
            request.under("data."),
            options,
            calibration.names().isEmpty() ? null : Calibrated.read(calibration),
            job);
      }
      default ->
          query(
              operation,
              new Fitted(request.under("fit."), request.under("data."), job),
              request,
              options,
              job);
    };
  }

  private static Values query(
      String operation, Fitted fit, Values request, Values options, Job job) {
    options.allowOnly(QUERY_OPTIONS.getOrDefault(operation, List.of("threads")));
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
      default -> throw new LqrException("there is no operation \"" + operation + "\"");
    };
  }

  /** One column: all points of the first level, then of the second, and so on. */
  private static Values estimates(double[][] byLevel) {
    int points = byLevel[0].length;
    double[] all = byLevel.length == 1 ? byLevel[0] : new double[byLevel.length * points];
    for (int level = 0; byLevel.length > 1 && level < byLevel.length; level++) {
      System.arraycopy(byLevel[level], 0, all, level * points, points);
    }
    return new Values().put("estimate", all);
  }

  private static Values curves(Fitted fit, double[] points, int order, Job job) {
    int size = points.length * fit.levels();
    return new Values()
        .put("x", Numbers.tabulate(size, i -> points[i % points.length]))
        .put("tau", Numbers.tabulate(size, i -> fit.settings.levels()[i / points.length]))
        .putAll("", estimates(Predictions.at(fit, points, order, job)));
  }

  private static Values info(Values options) {
    return new Values()
        .put("java_version", System.getProperty("java.version", "unknown"))
        .put("java_home", System.getProperty("java.home", "unknown"))
        .put("heap_bytes", (double) Runtime.getRuntime().maxMemory())
        .put("threads", Options.threads(options))
        .put("vector", FastLoops.vectorised() ? 1 : 0);
  }
}
