package org.localqr;

import java.util.List;
import org.localqr.internal.data.Values;
import org.localqr.internal.model.Operations;
import org.localqr.internal.run.Monitor;

/**
 * Fits and calibrates. No method changes or keeps the caller's arrays. NaN marks a missing value,
 * bad input raises {@link LqrException}, and interrupting the calling thread cancels the work.
 *
 * <pre>{@code
 * Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withTau(0.9));
 * double[] curve = fit.predict(grid)[0];
 * }</pre>
 */
public final class LocalQr {
  private LocalQr() {}

  /** Fits the median curve with the default method. */
  public static Fit fit(double[] x, double[] y) {
    return fit(x, y, FitOptions.defaults());
  }

  /** Fits one curve for each level. */
  public static Fit fit(double[] x, double[] y, FitOptions options) {
    Values request = options.request.copy().put("data.x", x.clone()).put("data.y", y.clone());
    Monitor monitor = new Monitor(options.listener);
    Values state = Operations.run("fit", request, monitor);
    Values contents = new Values().putAll("fit.", state).putAll("data.", request.under("data."));
    return new Fit(contents, options, List.copyOf(monitor.warnings().values()));
  }

  /** Simulates the critical values of the paper's procedure for a design. */
  public static Calibration calibrate(double[] x, CalibrationOptions options) {
    Monitor monitor = new Monitor(options.listener);
    Values state = Operations.run("calibrate", options.request.copy().put("data.x", x), monitor);
    return new Calibration(
        new Values().putAll("calibration.", state), List.copyOf(monitor.warnings().values()));
  }
}
