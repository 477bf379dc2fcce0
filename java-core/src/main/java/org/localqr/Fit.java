package org.localqr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Stored;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.query.AnyFit;
import org.localqr.internal.query.Compaction;
import org.localqr.internal.query.Heading;
import org.localqr.internal.query.Notes;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.PredictorNames;
import org.localqr.internal.query.Query;
import org.localqr.internal.query.TermNames;

/** Fitted quantile curves, with the data they came from. Safe to share between threads. */
public final class Fit extends Stored<FittedModel> {
  private final FittedModel model;
  private final FitOptions options;
  private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());

  /**
   * For localqr's own use.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc knows this tag, and Error Prone does not.
  public static Fit restore(FittedModel model) {
    return new Fit(model, FitOptions.defaults(), List.of());
  }

  Fit(FittedModel model, FitOptions options, List<String> warnings) {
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
    return model.spec().get(Option.METHOD);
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

  /** The curves of any levels, fitted or not, by level and then by point. */
  public double[][] predict(double[] at, double[] tau) {
    return predict(new double[][] {at}, 0, Extrapolation.CONSTANT, tau);
  }

  /** The same for a surface or a derivative, with a choice of what happens beyond the data. */
  public double[][] predict(double[][] at, int deriv, Extrapolation extrapolate, double[] tau) {
    Options asked =
        Options.NONE
            .with(Option.DERIV, deriv)
            .with(Option.EXTRAPOLATE, extrapolate)
            .with(Option.ASKED_TAU, tau);
    return split(ask(Query.PREDICT, asked, at), tau.length * (deriv == 0 ? 1 : at.length));
  }

  /** The centile of each row of the data, from 0 to 1; NaN where a row was dropped. */
  public double[] cdf() {
    return ask(Query.CDF, Options.NONE).column("estimate");
  }

  /** The chance of at most {@code y} at each point. Either may be a single value. */
  public double[] cdf(double[] at, double[] y) {
    return cdf(new double[][] {at}, y);
  }

  /** The same at points given as one column for each predictor. */
  public double[] cdf(double[][] at, double[] y) {
    return ask(
            Query.CDF,
            Options.NONE,
            new Places(columns(at), Column.of(y), null, Places.Remarks.NONE))
        .column("estimate");
  }

  /** The mean of y beyond each level, in the nearer tail, by level and then by point. */
  public double[][] shortfall(double[] at, double... tau) {
    return shortfall(new double[][] {at}, tau.length == 0 ? tau() : tau, Tail.NEARER);
  }

  /** The same at points given as one column for each predictor, and in either tail. */
  public double[][] shortfall(double[][] at, double[] tau, Tail tail) {
    Options asked = Options.NONE.with(Option.ASKED_TAU, tau).with(Option.TAIL, tail);
    return split(ask(Query.SHORTFALL, asked, at), tau.length);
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

  /** Bands or prediction intervals at a level such as 0.95: x, tau, estimate, lower and upper. */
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
    NamedColumns bands = ask(Query.BANDS, asked, at);
    Dataset data = model.rows().data();
    return new Table(PredictorNames.added(bands, data), PredictorNames.labels(bands, data));
  }

  /** Named columns as the points that every query takes, with the categories as numbers. */
  public double[][] points(Predictors at) {
    Dataset data = model.rows().data();
    List<String> unseen = new ArrayList<>();
    double[][] points = new double[data.predictors().size()][];
    Arrays.setAll(points, axis -> at.asIn(data, axis, unseen));
    if (!unseen.isEmpty()) {
      warnings.add("at has categories that the fit has not seen: " + Names.listed(unseen.stream()));
    }
    return points;
  }

  /**
   * What each predictor adds to an additive model, with bands at a level such as 0.95: term, x,
   * category, tau, estimate, lower and upper. Without points, across the data.
   */
  public Table terms(double level, double[]... at) {
    return terms(level, BandType.POINTWISE, 0, at);
  }

  /** The same with pointwise or uniform bands, and with {@code deriv} 1 for the slopes. */
  public Table terms(double level, BandType type, int deriv, double[]... at) {
    Options asked =
        Options.NONE
            .with(Option.CONFIDENCE, level)
            .with(Option.TYPE, type)
            .with(Option.DERIV, deriv);
    return withNames(ask(Query.TERMS, asked, at));
  }

  /** The terms of an additive model, from the strongest down: term and explained. */
  public Table ranking() {
    return withNames(ask(Query.RANKING, Options.NONE));
  }

  /**
   * The same with each term's p_value for having no effect at any level. A curve or a surface has
   * only that.
   */
  public Table ranking(boolean tests) {
    return withNames(ask(Query.RANKING, Options.NONE.with(Option.TESTS, tests ? 1 : 0)));
  }

  /** Its contrasts, tests, breaks and scores. */
  public Comparisons compare() {
    return new Comparisons(AnyFit.of(model), options);
  }

  private Table withNames(NamedColumns table) {
    return new Table(table, TermNames.of(model.rows().data(), table));
  }

  /**
   * For each level: tau, share_below, loss and, unless the model is additive, bandwidth_min,
   * bandwidth_median and bandwidth_max.
   */
  public Table summary() {
    return new Table(ask(Query.SUMMARY, Options.NONE));
  }

  /** What the summary says in words: that the rows are plainly dependent, if they are. */
  public Optional<String> note() {
    return options.run(warnings, job -> Notes.on(model, job));
  }

  /**
   * This fit without its rows. It gives the same levels, centiles, intervals, shortfall and terms,
   * and bands within 1% of their width. What needs the rows is an {@link LqrException}.
   */
  public Fit compact() {
    List<String> found = new ArrayList<>();
    // The options hold columns, such as the weights.
    return new Fit(
        options.run(found, job -> Compaction.of(model, job)), FitOptions.defaults(), found);
  }

  /**
   * A heading and, unless the fit is compact, the table of {@link #summary} and any {@link #note}.
   */
  @Override
  public String toString() {
    if (model.rows().data().isCompact()) {
      return Heading.of(model);
    }
    return Heading.of(model)
        + "\n"
        + summary()
        + (model.model().asTerms().isPresent() ? "\n" + ranking() : "")
        + note().map(text -> "\n" + text).orElse("");
  }

  private NamedColumns ask(Query query, Options given, double[]... at) {
    return ask(query, given, new Places(columns(at)));
  }

  private NamedColumns ask(Query query, Options given, Places places) {
    return options.run(warnings, job -> query.ask(model, places, given, job));
  }

  private static List<Column> columns(double[][] at) {
    return Arrays.stream(at).map(Column::of).toList();
  }

  private static double[][] split(NamedColumns result, int arrays) {
    double[] all = result.column("estimate");
    double[][] levels = new double[arrays][];
    int points = all.length / levels.length;
    Arrays.setAll(levels, level -> Arrays.copyOfRange(all, level * points, (level + 1) * points));
    return levels;
  }
}
