package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.data.Variable;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.Refitter;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * How well a fit predicts rows that it has not seen: new ones, or else its own by cross-validation.
 */
public final class HeldOutScores {
  public static final List<Option<?>> OPTIONS = List.of(Option.THREADS);

  /** After "split", if there is one. */
  public static final List<String> COLUMNS = List.of("tau", "rows", "loss", "share_below");

  private final FitSpec spec;
  private final @Nullable LabelColumn split;

  /**
   * By value of the split and level: the rows, their weight, and the weighted losses and rows
   * below.
   */
  private final Map<Integer, double[][]> sums = new TreeMap<>();

  private HeldOutScores(FitSpec spec, @Nullable LabelColumn split, int rows, String whose) {
    this.spec = spec;
    this.split = split;
    if (split != null && split.codes().length != rows) {
      throw new LqrException(
          "split must have a value for each of the "
              + rows
              + " rows of "
              + whose
              + ", but has "
              + split.codes().length);
    }
  }

  /** Without points, by cross-validation. */
  public static Answer of(
      AnyFit fit, Places data, @Nullable LabelColumn split, Refitter refitter, Job job) {
    return data.at().isEmpty()
        ? crossValidated(fit, split, refitter, job)
        : onNew(fit, data, split, job);
  }

  /** One of the fit's own columns, as a split. */
  public static LabelColumn column(Dataset data, String name) {
    List<Variable> columns = new ArrayList<>(data.predictors());
    List<String> names = new ArrayList<>(data.names());
    List<String> keys = data.keyNames();
    for (int key = 0; key < keys.size(); key++) {
      int part = key;
      List<String> labels =
          data.labels().stream()
              .map(label -> keys.size() == 1 ? label : LabelColumn.parts(label).get(part))
              .toList();
      columns.add(
          Variable.ofCategories(
              keys.get(key),
              Arrays.stream(data.get(Role.GROUP).values().values())
                  .mapToObj(group -> group >= 0 ? labels.get((int) group) : null)
                  .toArray(String[]::new)));
      names.add(keys.get(key));
    }
    if (!names.contains(name)) {
      throw new LqrException(
          "split names "
              + Names.quoted(name)
              + ", but the fit's columns are "
              + Names.nearestFirst(name, names)
              + "; for any other, give its values");
    }
    Variable found = columns.get(names.indexOf(name));
    List<String> labels = found.labels();
    return labels == null
        ? LabelColumn.ofNumbers(found.values().values())
        : new LabelColumn(found.values().values(), labels, false).inTextOrder();
  }

  private static Answer onNew(AnyFit fit, Places data, @Nullable LabelColumn split, Job job) {
    Column response = data.y();
    if (response == null) {
      throw new LqrException(
          "data must hold the response "
              + Names.quoted(fit.data().name(Role.RESPONSE))
              + ", and the predictors, in columns with their names");
    }
    data.at().get(0).requireLengthOf("the predictors of data", response, "its response");
    double[] y = response.values();
    IntStream.range(0, y.length)
        .filter(row -> Double.isInfinite(y[row]))
        .findFirst()
        .ifPresent(
            row -> {
              throw new LqrException(
                  Names.shown(fit.data().name(Role.RESPONSE))
                      + " is infinite in row "
                      + (row + 1)
                      + " (counting from 1) of data");
            });
    HeldOutScores scores = new HeldOutScores(fit.spec(), split, y.length, "data");
    scores.add(
        IntStream.range(0, y.length).toArray(),
        y,
        Numbers.filled(y.length, 1),
        fit.predict(data, Options.NONE, job));
    return scores.table();
  }

  private static Answer crossValidated(
      AnyFit fit, @Nullable LabelColumn split, Refitter refitter, Job job) {
    Dataset data = fit.data();
    FitSpec spec = fit.spec();
    HeldOutScores scores = new HeldOutScores(spec, split, data.rows(), "the fit");
    List<HeldOutFolds.Fold> folds = HeldOutFolds.of(data, fit.usedRows(), spec.get(Option.SEED));
    int missed = 0;
    for (int k = 0; k < folds.size(); k++) {
      HeldOutFolds.Fold fold = folds.get(k);
      Job own = job.share(k, folds.size()).muted();
      Places places = fit.placesOf(fold.heldOut());
      double[] predictions =
          refit(fit, data.select(fold.training()), refitter, own)
              .predict(places, Options.NONE, own.quiet());
      missed +=
          scores.add(
              fold.heldOut(),
              Objects.requireNonNull(places.y()).values(),
              fit.weightsOf(fold.heldOut()),
              predictions);
    }
    if (missed > 0) {
      job.warn(
          "groups",
          missed + " rows are not scored, as their group could not be fitted without them");
    }
    return scores.table();
  }

  private static AnyFit refit(AnyFit fit, Dataset training, Refitter refitter, Job job) {
    try {
      return fit.hasGroups()
          ? AnyFit.of(refitter.fitGroups(training, fit.spec(), job))
          : AnyFit.of(refitter.fit(training, fit.spec(), job));
    } catch (LqrException e) {
      throw TooFewRows.exception(
          "cross-validation could not fit " + training.rows() + " of the rows: " + e.getMessage());
    }
  }

  /** Returns the number of rows that have no prediction, or no y. */
  private int add(int[] rows, double[] y, double[] weights, double[] predictions) {
    int missed = 0;
    for (int i = 0; i < rows.length; i++) {
      if (Double.isNaN(predictions[i] + y[i])) {
        missed++;
        continue;
      }
      double code = split == null ? 0 : split.codes()[rows[i]];
      double[][] own =
          sums.computeIfAbsent(
              Double.isNaN(code) ? Integer.MAX_VALUE : (int) code,
              key -> new double[spec.levels().length][4]);
      for (int level = 0; level < own.length; level++) {
        double residual = y[i] - predictions[level * rows.length + i];
        LossFunction loss = spec.target(level);
        own[level][0]++;
        own[level][1] += weights[i];
        own[level][2] +=
            weights[i] * (loss.isQuadratic() ? residual * residual : loss.of(residual));
        own[level][3] += residual < 0 ? weights[i] : 0;
      }
    }
    return missed;
  }

  private Answer table() {
    if (sums.isEmpty()) {
      throw new LqrException(
          "no row can be scored: each lacks its response, a predictor or a fitted group");
    }
    LabelColumn by = split;
    List<double[]> rows = new ArrayList<>();
    sums.forEach(
        (code, levels) -> {
          double value =
              code == Integer.MAX_VALUE
                  ? Double.NaN
                  : by != null && by.areNumbers()
                      ? Double.parseDouble(by.labels().get(code))
                      : code;
          for (int level = 0; level < levels.length; level++) {
            double[] own = levels[level];
            rows.add(
                new double[] {
                  value, spec.levels()[level], own[0], own[2] / own[1], own[3] / own[1]
                });
          }
        });
    if (by != null && by.areNumbers()) {
      rows.sort(Comparator.comparingDouble(row -> row[0]));
    }
    NamedColumns table =
        NamedColumns.ofRows(Stream.concat(Stream.of("split"), COLUMNS.stream()).toList(), rows);
    Answer answer = new Answer(by == null ? table.without("split") : table, Map.of());
    return by == null || by.areNumbers() ? answer : answer.with("split", by.labels()::get);
  }
}
