package org.localqr;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Stored;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.Option;
import org.localqr.internal.options.Options;
import org.localqr.internal.query.Notes;
import org.localqr.internal.query.Query;

/** Fitted quantile curves, with the data they came from. Safe to share between threads. */
public final class Fit extends Stored<Model> {
  private final Model model;
  private final FitOptions options;
  private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static Fit restore(Model model) {
    return new Fit(model, FitOptions.defaults(), List.of());
  }

  Fit(Model model, FitOptions options, List<String> warnings) {
    super(model);
    this.model = model;
    this.options = options;
    this.warnings.addAll(warnings);
  }

  /** The quantile levels, in the order given. */
  public double[] tau() {
    return model.spec().levels().clone();
  }

  /** The method that was used. */
  public Method method() {
    return Method.valueOf(model.spec().get(Option.METHOD).name());
  }

  /** The number of rows that were fitted. */
  public int rows() {
    return model.rows().used();
  }

  /** The number of rows that were dropped for a missing value. */
  public int dropped() {
    return model.rows().dropped();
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
    return predict(new double[][] {at}, deriv);
  }

  /**
   * A surface at points given as one column for each predictor, by level and then by point. With
   * {@code deriv} 1, each level gives one array for each predictor: its gradient.
   */
  public double[][] predict(double[][] at, int deriv) {
    return predict(at, deriv, Extrapolation.CONSTANT);
  }

  /** The same, with a choice of what the curves do beyond the data. */
  public double[][] predict(double[][] at, int deriv, Extrapolation extrapolate) {
    NamedColumns result =
        ask(
            Query.PREDICT,
            Options.NONE.with(Option.DERIV, deriv).with(Option.EXTRAPOLATE, extrapolate),
            at);
    return split(result, tau().length * (deriv == 0 ? 1 : at.length));
  }

  /** The curves at each row of the data, by level; NaN where a row was dropped. */
  public double[][] fitted() {
    return split(ask(Query.FITTED, Options.NONE), model.levels());
  }

  /** Every step at each point: x, tau, degree, k, bandwidth, estimate and selected. */
  public Table path(double[]... at) {
    return new Table(ask(Query.PATH, Options.NONE, at));
  }

  /** The local bandwidth of each level at each point: x, tau and bandwidth. */
  public Table bandwidths(double[]... at) {
    return new Table(ask(Query.BANDWIDTHS, Options.NONE, at));
  }

  /** Confidence bands at a level such as 0.95: x, tau, estimate, lower and upper. */
  public Table bands(double[] at, double level, BandType type) {
    return bands(new double[][] {at}, level, type);
  }

  /** The same at points given as one column for each predictor. */
  public Table bands(double[][] at, double level, BandType type) {
    return bands(at, level, type, 0, Extrapolation.CONSTANT);
  }

  /** The same for the curves or, with {@code deriv} 1 and one predictor, for their slopes. */
  public Table bands(
      double[][] at, double level, BandType type, int deriv, Extrapolation extrapolate) {
    Options asked =
        Options.NONE
            .with(Option.CONFIDENCE, level)
            .with(Option.TYPE, type)
            .with(Option.DERIV, deriv)
            .with(Option.EXTRAPOLATE, extrapolate);
    return new Table(ask(Query.BANDS, asked, at));
  }

  /** For each level: tau, share_below, loss, bandwidth_min, bandwidth_median and bandwidth_max. */
  public Table summary() {
    return new Table(ask(Query.SUMMARY, Options.NONE));
  }

  /** What the summary says in words: that the rows are plainly dependent, if they are. */
  public Optional<String> note() {
    return options.run(warnings, job -> Notes.on(model, job));
  }

  /** A heading, the table of {@link #summary}, and any {@link #note}. */
  @Override
  public String toString() {
    return Heading.of(model, rows(), dropped())
        + "\n"
        + summary()
        + note().map(text -> "\n" + text).orElse("");
  }

  private NamedColumns ask(Query query, Options given, double[]... at) {
    return options.run(
        warnings, job -> query.ask(model, Arrays.stream(at).map(Column::of).toList(), given, job));
  }

  private static double[][] split(NamedColumns result, int arrays) {
    double[] all = result.column("estimate");
    double[][] levels = new double[arrays][];
    int points = all.length / levels.length;
    Arrays.setAll(levels, level -> Arrays.copyOfRange(all, level * points, (level + 1) * points));
    return levels;
  }
}
