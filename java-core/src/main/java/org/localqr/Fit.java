package org.localqr;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.localqr.internal.data.Stored;
import org.localqr.internal.data.Values;
import org.localqr.internal.model.Operations;
import org.localqr.internal.run.Monitor;

/** Fitted quantile curves, with the data they came from. Safe to share between threads. */
public final class Fit extends Stored {
  private final Values state;
  private final FitOptions options;
  private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static Fit restore(Values contents) {
    return new Fit(contents, FitOptions.defaults(), List.of());
  }

  Fit(Values contents, FitOptions options, List<String> warnings) {
    super(contents);
    state = contents.under("fit.");
    this.options = options;
    this.warnings.addAll(warnings);
  }

  /** The quantile levels, in the order given. */
  public double[] tau() {
    return state.numbers("tau").clone();
  }

  /** The method that was used. */
  public Method method() {
    return state.choice("method", Method.BLEND);
  }

  /** The number of rows that were fitted. */
  public int rows() {
    return (int) state.numbers("rows")[0];
  }

  /** The number of rows that were dropped for a missing value. */
  public int dropped() {
    return (int) state.numbers("dropped")[0];
  }

  /** What the fit and the calls on it so far have warned of, each message once. */
  public List<String> warnings() {
    synchronized (warnings) {
      return List.copyOf(warnings);
    }
  }

  /** The curves at the given points, by level and then by point. */
  public double[][] predict(double[] at) {
    return predict(at, 0);
  }

  /** A derivative of the curves, by level and then by point. Beyond the data, curves are flat. */
  public double[][] predict(double[] at, int deriv) {
    return byLevel(ask("predict", new Values().put("at", at).put("option.deriv", deriv)));
  }

  /**
   * A surface at points given as one column for each predictor, by level and then by point. With
   * {@code deriv} 1, each level gives one array for each predictor: its gradient.
   */
  public double[][] predict(double[][] at, int deriv) {
    Values result = ask("predict", LocalQr.columns("at", at).put("option.deriv", deriv));
    return split(result, tau().length * (deriv == 0 ? 1 : at.length));
  }

  /** The curves at each row of the data, by level; NaN where a row was dropped. */
  public double[][] fitted() {
    return byLevel(ask("fitted", new Values()));
  }

  /** Every step at each point: x, tau, degree, k, bandwidth, estimate and selected. */
  public Table path(double[]... at) {
    return new Table(ask("path", LocalQr.columns("at", at)));
  }

  /** Confidence bands at a level such as 0.95: x, tau, estimate, lower and upper. */
  public Table bands(double[] at, double level, BandType type) {
    return bands(new double[][] {at}, level, type);
  }

  /** The same at points given as one column for each predictor. */
  public Table bands(double[][] at, double level, BandType type) {
    return new Table(
        ask(
            "bands",
            LocalQr.columns("at", at).put("option.level", level).put("option.type", type)));
  }

  /** For each level: tau, share_below, loss, bandwidth_min, bandwidth_median and bandwidth_max. */
  public Table summary() {
    return new Table(ask("summary", new Values()));
  }

  private Values ask(String operation, Values arguments) {
    Values request = contentsOf(this).putAll("", arguments);
    if (options.request.has("option.threads")) {
      request.put("option.threads", options.request.column("option.threads"));
    }
    Monitor monitor = new Monitor(options.listener);
    Values result = Operations.run(operation, request, monitor);
    warnings.addAll(monitor.warnings().values());
    return result;
  }

  private double[][] byLevel(Values result) {
    return split(result, tau().length);
  }

  private static double[][] split(Values result, int arrays) {
    double[] all = result.numbers("estimate");
    double[][] levels = new double[arrays][];
    int points = all.length / levels.length;
    Arrays.setAll(levels, level -> Arrays.copyOfRange(all, level * points, (level + 1) * points));
    return levels;
  }
}
