package org.localqr.internal.model;

import java.util.List;
import java.util.Map;
import org.localqr.LqrException;
import org.localqr.internal.applications.TailDependence;
import org.localqr.internal.applications.TemperatureRisk;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.solver.FastLoops;
import org.localqr.internal.window.Polynomial;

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
    try {
      return answer(operation, request, monitor);
    } catch (Refusal e) {
      throw new LqrException(String.valueOf(e.getMessage()));
    }
  }

  private static Values answer(String operation, Values request, Monitor monitor) {
    Values options = request.under("option.");
    Job job = new Job(Options.threads(options), monitor);
    return switch (operation) {
      case "info" -> info(options);
      case "tail_dependence" -> TailDependence.run(request.under("data."), options, monitor, job);
      case "temperature_risk" -> TemperatureRisk.run(request.under("data."), options, monitor, job);
      case "settings" -> {
        int predictors = Frame.count(request, "data.x");
        yield Settings.read(
                Settings.implied(options, predictors, null), predictors, Polynomial.MOST_TERMS)
            .write();
      }
      case "calibrate" -> Calibrated.compute(request.under("data."), options, job).write();
      default ->
          request.has("data.by")
              ? Groups.run(operation, request, job)
              : ofOneModel(operation, request, job);
    };
  }

  /** Fits or queries a model without groups. */
  static Values ofOneModel(String operation, Values request, Job job) {
    Values options = request.under("option.");
    Values data = request.under("data.");
    if (operation.equals("fit")) {
      Values given = request.under("calibration.");
      Calibrated calibration = given.names().isEmpty() ? null : Calibrated.read(given);
      return Frame.count(data, "x") == 1
          ? Trainer.train(data, options, calibration, job)
          : SurfaceTrainer.train(data, options, calibration, job);
    }
    options.allowOnly(QUERY_OPTIONS.getOrDefault(operation, List.of("threads")));
    if (request.has("at_by")) {
      throw new Refusal("by was given, but the fit has no groups");
    }
    Values state = request.under("fit.");
    return state.has("units")
        ? SurfaceQueries.run(operation, new Surface(state, data, job), request, job)
        : LineQueries.run(operation, new Fitted(state, data, job), request, job);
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
