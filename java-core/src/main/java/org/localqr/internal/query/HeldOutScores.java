package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.data.Variable;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.FittedModel;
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
   * By value of the split and level: the rows, their weight, their weighted loss, the weight of
   * those below, and that of those whose level can be seen.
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

  /** Without points, by cross-validation. {@code marks} are those of the points, by their role. */
  public static Answer of(
      AnyFit fit,
      Places data,
      Map<Role, Variable> marks,
      @Nullable LabelColumn split,
      Refitter refitter,
      Job job) {
    return data.at().isEmpty()
        ? crossValidated(fit, split, refitter, job)
        : onNew(fit, data, marks, split, job);
  }

  /**
   * The same table for the rows that a censored fit has seen. Its stand-ins would only agree with
   * it.
   */
  static NamedColumns inSample(FittedModel model, Job job) {
    AnyFit fit = AnyFit.of(model.forChecks(job.quiet()));
    int[] rows = fit.usedRows();
    HeldOutScores scores = new HeldOutScores(fit.spec(), null, 0, "the fit");
    scores.addOwn(fit, rows, fit.predict(fit.placesOf(rows), Options.NONE, job.muted()), job);
    return scores.table().table();
  }

  private int addOwn(AnyFit fit, int[] rows, double[] predictions, Job job) {
    double[] sides = Column.of(Marks.sides(fit.data())).select(rows).values();
    return add(
        rows,
        new CensoringWeights(fit, fit.placesOf(rows), sides, job.quiet()),
        fit.weightsOf(rows),
        predictions,
        job);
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

  private static Answer onNew(
      AnyFit fit, Places data, Map<Role, Variable> marks, @Nullable LabelColumn split, Job job) {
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
    double[] predictions = fit.predict(data, Options.NONE, job);
    Dataset marked =
        new Dataset(List.of(Variable.of(y)), marks, List.of()).with(Role.RESPONSE, Variable.of(y));
    Marks.check(marked);
    for (Role role : Marks.ROLES) {
      if (fit.data().has(role) && !marks.containsKey(role)) {
        job.warn(
            "marks",
            "data has no column "
                + Names.quoted(fit.data().name(role))
                + ", so none of its rows counts as "
                + role.label.replace('_', '-'));
      }
    }
    scores.add(
        Numbers.upTo(y.length),
        new CensoringWeights(fit, data, Marks.sides(marked), job.quiet()),
        Numbers.filled(y.length, 1),
        predictions,
        job);
    return scores.table();
  }

  private static Answer crossValidated(
      AnyFit fit, @Nullable LabelColumn split, Refitter refitter, Job job) {
    Dataset data = fit.data();
    FitSpec spec = fit.spec();
    HeldOutScores scores = new HeldOutScores(spec, split, data.rows(), "the fit");
    List<HeldOutFolds.Fold> folds = HeldOutFolds.of(data, fit.usedRows(), spec.get(Option.SEED));
    int[] rows = folds.stream().flatMapToInt(fold -> Arrays.stream(fold.heldOut())).toArray();
    double[] predictions = new double[spec.levels().length * rows.length];
    for (int k = 0, from = 0; k < folds.size(); from += folds.get(k++).heldOut().length) {
      HeldOutFolds.Fold fold = folds.get(k);
      Job own = job.share(k, folds.size()).muted();
      double[] found =
          refit(fit, data.select(fold.training()), refitter, own)
              .predict(fit.placesOf(fold.heldOut()), Options.NONE, own.quiet());
      int size = fold.heldOut().length;
      for (int level = 0; level < spec.levels().length; level++) {
        System.arraycopy(found, level * size, predictions, level * rows.length + from, size);
      }
    }
    int missed = scores.addOwn(fit, rows, predictions, job);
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
  private int add(
      int[] rows, CensoringWeights seen, double[] weights, double[] predictions, Job job) {
    seen.warn(spec.levels(), predictions, job);
    int missed = 0;
    for (int i = 0; i < rows.length; i++) {
      double weight = weights[i] * seen.weight(i);
      if (Double.isNaN(weight + seen.residual(i, predictions[i]))) {
        missed++;
        continue;
      }
      double code = split == null ? 0 : split.codes()[rows[i]];
      double[][] own =
          sums.computeIfAbsent(
              Double.isNaN(code) ? Integer.MAX_VALUE : (int) code,
              key -> new double[spec.levels().length][5]);
      for (int level = 0; level < own.length; level++) {
        double predicted = predictions[level * rows.length + i];
        double residual = seen.residual(i, predicted);
        LossFunction loss = spec.target(level);
        own[level][0]++;
        own[level][1] += weight;
        own[level][2] += weight * (loss.isQuadratic() ? residual * residual : loss.of(residual));
        if (seen.shows(i, predicted)) {
          own[level][3] += seen.isBelow(i, predicted) ? weight : 0;
          own[level][4] += weight;
        }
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
                  value, spec.levels()[level], own[0], own[2] / own[1], own[3] / own[4]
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
