package org.localqr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.LabelIndex;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Numerals;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.estimators.Estimator;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.query.Answer;
import org.localqr.internal.query.AnyFit;
import org.localqr.internal.query.BreakSizes;
import org.localqr.internal.query.Contrasts;
import org.localqr.internal.query.HeldOutScores;
import org.localqr.internal.query.Hypotheses;
import org.localqr.internal.query.Places;
import org.localqr.internal.query.PredictorNames;
import org.localqr.internal.run.Job;

/**
 * The contrasts, tests, breaks and scores of a fit, from {@link Fit#compare} or {@link
 * GroupedFit#compare}. Points are named columns, among which the groups are the categories named
 * "by". Their warnings join those of {@link #warnings}.
 */
public final class Comparisons {
  private static final String GROUPS = Role.GROUP.label;

  private final AnyFit fit;
  private final FitOptions options;
  private final Set<String> warnings = Collections.synchronizedSet(new LinkedHashSet<>());

  Comparisons(AnyFit fit, FitOptions options) {
    this.fit = fit;
    this.options = options;
  }

  /** What the calls so far have warned of, each message once. */
  public List<String> warnings() {
    synchronized (warnings) {
      return List.copyOf(warnings);
    }
  }

  /**
   * Each level at some points, minus that at others: the points, tau, estimate, se, lower and
   * upper.
   *
   * @param at null for the fitted rows
   * @param reference one row, or one for each point; or null to subtract nothing. Columns that it
   *     lacks are those of the points
   */
  public Table contrast(
      @Nullable Predictors at, @Nullable Predictors reference, ContrastOptions wanted) {
    return table(
        job ->
            Contrasts.of(
                fit,
                places(at, false),
                reference == null ? null : places(reference, true),
                wanted.given,
                job));
  }

  /** For some terms, or else for all: term, hypothesis, tau, statistic and p_value. */
  public Table test(Hypothesis hypothesis, String... terms) {
    return table(
        job ->
            Hypotheses.of(
                fit,
                List.of(terms),
                Options.NONE.with(Option.HYPOTHESIS, hypothesis),
                Estimator.REFITTER,
                job));
  }

  /**
   * The jumps and then the kinks, with limits at a level such as 0.95: term, x, kind, given, tau,
   * estimate, lower and upper.
   */
  public Table breaks(double level) {
    return table(job -> BreakSizes.of(fit, Options.NONE.with(Option.CONFIDENCE, level), job));
  }

  /**
   * By cross-validation: tau, rows, loss and share_below.
   *
   * @param split a label for each fitted row, each of which gets rows of its own; or null
   */
  public Table score(@Nullable String @Nullable [] split) {
    return table(
        job ->
            HeldOutScores.of(
                fit,
                places(null, false),
                Map.of(),
                split == null ? null : LabelColumn.ofTexts(split).inTextOrder(),
                Estimator.REFITTER,
                job));
  }

  /** The same on new data. */
  public Table score(Predictors data, double[] y, @Nullable String @Nullable [] split) {
    return score(data, y, split, null, null);
  }

  /** The same where y is censored, as in {@link FitOptions#withLeftCensored}. Null marks no row. */
  public Table score(
      Predictors data,
      double[] y,
      @Nullable String @Nullable [] split,
      boolean @Nullable [] left,
      boolean @Nullable [] right) {
    Map<Role, Variable> marks = new HashMap<>();
    Optional.ofNullable(left)
        .ifPresent(own -> marks.put(Role.LEFT_CENSORED, Variable.of(Marks.of(own))));
    Optional.ofNullable(right)
        .ifPresent(own -> marks.put(Role.RIGHT_CENSORED, Variable.of(Marks.of(own))));
    Places points = places(data, false);
    Places rows = new Places(points.at(), Column.of(y), points.by(), points.remarks());
    return table(
        job ->
            HeldOutScores.of(
                fit,
                rows,
                marks,
                split == null ? null : LabelColumn.ofTexts(split).inTextOrder(),
                Estimator.REFITTER,
                job));
  }

  private Table table(Function<Job, Answer> query) {
    Answer answer = options.run(warnings, query);
    Map<String, @Nullable String[]> texts = new LinkedHashMap<>(answer.texts());
    texts.putAll(PredictorNames.labels(answer.table(), fit.data()));
    if (answer.table().names().contains("group")) {
      texts.put(
          "group",
          Arrays.stream(answer.table().column("group"))
              .mapToObj(code -> code >= 0 ? fit.data().labels().get((int) code) : null)
              .toArray(String[]::new));
    }
    return new Table(PredictorNames.added(answer.table(), fit.data()), texts);
  }

  private Places places(@Nullable Predictors points, boolean isPartial) {
    if (points == null) {
      return new Places(List.of());
    }
    Dataset data = fit.data();
    List<String> known =
        Stream.concat(data.names().stream(), Stream.of(GROUPS).filter(name -> fit.hasGroups()))
            .toList();
    Map<String, Variable> given = new HashMap<>();
    for (Variable column : points.columns) {
      String name = String.valueOf(column.name());
      if (isPartial && !known.contains(name)) {
        throw new LqrException(
            "reference names "
                + Names.quoted(name)
                + ", but the fit has "
                + Names.nearestFirst(name, known));
      }
      given.put(name, column);
    }

    Set<Integer> omitted =
        IntStream.range(0, data.predictors().size())
            .filter(axis -> isPartial && !given.containsKey(data.name(axis)))
            .boxed()
            .collect(Collectors.toSet());
    List<Column> at =
        IntStream.range(0, data.predictors().size())
            .mapToObj(
                axis ->
                    omitted.contains(axis)
                        ? Column.of(Double.NaN)
                        : Column.of(points.asIn(data, axis, new ArrayList<>())))
            .toList();
    Variable by = fit.hasGroups() ? given.get(GROUPS) : null;
    return new Places(
        at,
        null,
        by == null ? null : groups(by),
        new Places.Remarks(List.of(), omitted, false, false));
  }

  private Column groups(Variable by) {
    LabelIndex index = new LabelIndex(fit.data().labels());
    return Column.of(
        Arrays.stream(by.values().values())
            .map(
                code -> {
                  String label = by.isCategorical() ? by.label(code) : Numerals.of(code);
                  if (label != null && index.find(label, false) == LabelIndex.UNSEEN) {
                    throw new LqrException("there is no group " + Names.quoted(label));
                  }
                  return label == null ? Double.NaN : index.find(label, false);
                })
            .toArray());
  }
}
