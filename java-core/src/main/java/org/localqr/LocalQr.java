package org.localqr;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.groups.Labels;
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
    return fit(new double[][] {x}, y, options);
  }

  /**
   * Fits one surface for each level, over one to four predictors. {@code x} holds a column for
   * each.
   */
  public static Fit fit(double[][] x, double[] y, FitOptions options) {
    Monitor monitor = new Monitor(options.listener);
    return new Fit(
        contents(new Values(), x, y, options, monitor),
        options,
        List.copyOf(monitor.warnings().values()));
  }

  /** Fits each group of rows on its own, in parallel. A row whose label is null is dropped. */
  public static GroupedFit fitGroups(
      @Nullable String[] by, double[][] x, double[] y, FitOptions options) {
    Monitor monitor = new Monitor(options.listener);
    return new GroupedFit(
        contents(Labels.encode(by), x, y, options, monitor),
        List.copyOf(monitor.warnings().values()));
  }

  private static Values contents(
      Values groups, double[][] x, double[] y, FitOptions options, Monitor monitor) {
    Values request =
        options
            .request
            .copy()
            .putAll("", columns("data.x", x))
            .put("data.y", y.clone())
            .putAll("data.", groups);
    return new Values()
        .putAll("fit.", Operations.run("fit", request, monitor))
        .putAll("data.", request.under("data."));
  }

  /** Copies of columns, named after the first. */
  static Values columns(String first, double[][] columns) {
    Values named = new Values();
    for (int axis = 0; axis < columns.length; axis++) {
      named.put(Frame.name(first, axis), columns[axis].clone());
    }
    return named;
  }

  /** Simulates the critical values of the paper's procedure for a design. */
  public static Calibration calibrate(double[] x, CalibrationOptions options) {
    return calibrate(new double[][] {x}, options);
  }

  /** The same for one to four predictors, each a column of {@code x}. */
  public static Calibration calibrate(double[][] x, CalibrationOptions options) {
    Monitor monitor = new Monitor(options.listener);
    Values state =
        Operations.run(
            "calibrate", options.request.copy().putAll("", columns("data.x", x)), monitor);
    return new Calibration(
        new Values().putAll("calibration.", state), List.copyOf(monitor.warnings().values()));
  }
}
