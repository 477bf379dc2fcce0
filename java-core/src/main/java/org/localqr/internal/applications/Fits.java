package org.localqr.internal.applications;

import org.localqr.internal.data.Values;
import org.localqr.internal.model.Operations;
import org.localqr.internal.run.Monitor;

/** Fits and queries on behalf of an application, through the same door as any host. */
record Fits(Values shared, Monitor monitor) {
  static Fits sharing(Values options, Monitor monitor) {
    Values shared = new Values();
    if (options.has("threads")) {
      shared.put("option.threads", options.column("threads"));
    }
    return new Fits(shared, monitor);
  }

  /** Returns what a query about the fit needs. */
  Values fit(double[] x, double[] y, Values options) {
    Values request = shared.copy().put("data.x", x).put("data.y", y);
    return request.putAll(
        "fit.", Operations.run("fit", request.copy().putAll("option.", options), monitor));
  }

  Values ask(String operation, Values fit, double[] at, Values options) {
    return Operations.run(operation, fit.copy().put("at", at).putAll("option.", options), monitor);
  }

  double[] predict(Values fit, double[] at) {
    return ask("predict", fit, at, new Values()).numbers("estimate");
  }
}
