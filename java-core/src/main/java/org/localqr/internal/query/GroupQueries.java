package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.BandType;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Puts any query to the model of each group, and joins the answers. */
public final class GroupQueries {
  private GroupQueries() {}

  /** Without the group of each point, every group answers at all points, or at its own rows. */
  public static NamedColumns ask(
      Query query, GroupedModel grouped, Places given, Options options, Job job) {
    int count = grouped.groups().size();
    FitSpec spec = grouped.typical().spec();
    query.check(spec, options);
    if (query == Query.CDF) {
      Centiles.requirePaired(given);
    }
    Places places = given.paired().changed(column -> Column.of(column.values())).forGroups();
    Column by = places.by();
    boolean isOfRows =
        places.at().isEmpty() && query != Query.PREDICT && query != Query.STANDARD_ERRORS;
    if (by == null && query.isPerPoint() && !isOfRows) {
      throw new LqrException("the fit has groups, so by must give the group of each point");
    }
    int arrays = query.valuesPerPoint(spec, options);
    if (by == null && !places.at().isEmpty()) {
      Limits.require(
          "the number of points times the number of groups",
          (long) places.at().get(0).size() * count,
          Limits.RESULT_VALUES / arrays);
    }
    if (by != null) {
      places.at().forEach(column -> by.requireLengthOf("by", column, "at"));
    }
    boolean hasPoints = places.at().size() == grouped.data().predictors().size();
    if (hasPoints) {
      PointChecks.requireFinite(grouped.data(), places.points());
    }
    // Each kind of warning is given once, so this one takes the place of each group's own.
    PointChecks.warnOfMissing(grouped.data(), spec, places, job);
    Partition asked = by == null ? null : new Partition(by.values(), count);
    IntFunction<Places> pointsOf =
        group ->
            asked == null ? places : places.changed(column -> column.select(asked.rows(group)));
    SortedMap<Integer, String> refusals = new ConcurrentSkipListMap<>();
    SortedMap<Integer, StrayPoints> strays = new ConcurrentSkipListMap<>();
    List<NamedColumns> answers =
        new ArrayList<>(
            job.mapGroups(
                count,
                (group, own) -> {
                  if (!grouped.groups().get(group).isFitted()
                      || (asked != null && asked.rows(group).length == 0)) {
                    return NamedColumns.NONE;
                  }
                  FittedModel model = grouped.groups().get(group).model().get();
                  Places part = pointsOf.apply(group);
                  try {
                    NamedColumns answer = query.ask(model, part, options, own);
                    if (hasPoints) {
                      strays.put(
                          group, StrayPoints.of(model, part.points(), part.remarks(), options));
                    }
                    return answer;
                  } catch (LqrException e) {
                    refusals.put(group, TooFewRows.messageOf(e));
                    return NamedColumns.NONE;
                  }
                }));
    if (hasPoints) {
      warnOfStrays(strays, asked, grouped.data(), places.at().get(0).size(), job);
    }
    if (!refusals.isEmpty()) {
      int first = refusals.firstKey();
      job.warn(
          "groups",
          refusals.size()
              + " of the "
              + count
              + " groups cannot answer this, so their values are missing; first \""
              + grouped.data().labels().get(first)
              + "\": "
              + refusals.get(first));
      for (int group : refusals.keySet()) {
        FittedModel model = grouped.groups().get(group).model().get();
        answers.set(
            group,
            missing(query, new Question(model, pointsOf.apply(group), options, Job.serial())));
      }
    }
    if (by != null && asked != null) {
      warnOfUnanswered(answers, asked, by, places.remarks().unseen(), job);
    }
    if (asked != null && !query.isPerPoint() && answered(answers).findAny().isEmpty()) {
      // The table has no row, but must still have its columns.
      Places none = places.changed(column -> Column.of());
      return stacked(List.of(askOne(query, grouped.typical(), none, options, job.muted())));
    }
    return query.isPerPoint()
        ? scattered(answers, asked == null ? grouped.partition().get() : asked, arrays)
        : stacked(answers);
  }

  /** For a group that stands alone, as in Spark: one too small to answer gives missing values. */
  public static NamedColumns askOne(
      Query query, FittedModel model, Places places, Options options, Job job) {
    try {
      return query.ask(model, places, options, job);
    } catch (LqrException e) {
      job.warn(
          "groups",
          "a group cannot answer this, so its values are missing: " + TooFewRows.messageOf(e));
      return missing(query, new Question(model, places, options, job));
    }
  }

  /** An answer of the right shape, without a value. */
  private static NamedColumns missing(Query query, Question question) {
    if (query.isPerPoint()) {
      return NamedColumns.NONE.with(Predictions.ESTIMATE, new double[0]);
    }
    boolean isInterval = question.options().get(Option.TYPE) == BandType.PREDICTION;
    NamedColumns table =
        question.points().table(isInterval ? new double[] {0.5} : question.levels());
    double[] none = Numbers.tabulate(table.columns().get(0).length, i -> Double.NaN);
    table = table.with(Predictions.ESTIMATE, none);
    return query == Query.BANDS ? table.with("lower", none).with("upper", none) : table;
  }

  /** Without a partition, every group was asked at all points. */
  private static void warnOfStrays(
      SortedMap<Integer, StrayPoints> ofGroups,
      @Nullable Partition asked,
      Dataset data,
      int points,
      Job job) {
    StrayPoints all = new StrayPoints();
    ofGroups.forEach(
        (group, own) -> {
          int[] rows = asked == null ? null : asked.rows(group);
          all.add(own, i -> rows == null ? i : rows[i]);
        });
    all.warn("in at least one group, ", data, points, job);
  }

  private static void warnOfUnanswered(
      List<NamedColumns> answers, Partition asked, Column by, List<String> unseen, Job job) {
    int unanswered = asked.size() - answered(answers).map(group -> asked.rows(group).length).sum();
    if (unanswered > 0) {
      String unknown =
          Names.listed(
              Arrays.stream(by.values())
                  .filter(code -> code <= -1 && -code <= unseen.size())
                  .distinct()
                  .mapToObj(code -> Names.quoted(unseen.get((int) -code - 1))));
      job.warn(
          "groups",
          unanswered
              + " of the "
              + asked.size()
              + " points belong to no fitted group, so their predictions are missing"
              + (unknown.isEmpty() ? "" : "; there is no group " + unknown));
    }
  }

  private static IntStream answered(List<NamedColumns> answers) {
    return IntStream.range(0, answers.size())
        .filter(group -> !answers.get(group).names().isEmpty());
  }

  /** Puts each group's estimates back at its rows, with NaN at the rows of no fitted group. */
  private static NamedColumns scattered(
      List<NamedColumns> answers, Partition partition, int arrays) {
    int size = partition.size();
    Limits.require(
        "the number of points times the number of levels",
        (long) size * arrays,
        Limits.RESULT_VALUES);
    double[] all = Numbers.tabulate(size * arrays, i -> Double.NaN);
    answered(answers)
        .forEach(
            group -> {
              int[] own = partition.rows(group);
              double[] estimates = answers.get(group).column(Predictions.ESTIMATE);
              for (int i = 0; i < estimates.length; i++) {
                all[i / own.length * size + own[i % own.length]] = estimates[i];
              }
            });
    return NamedColumns.NONE.with(Predictions.ESTIMATE, all);
  }

  /** The groups' tables one below the other, after a column with the number of the group. */
  private static NamedColumns stacked(List<NamedColumns> tables) {
    int[] groups = answered(tables).toArray();
    if (groups.length == 0) {
      return NamedColumns.NONE;
    }
    Function<IntFunction<double[]>, double[][]> parts =
        ofGroup -> Arrays.stream(groups).mapToObj(ofGroup).toArray(double[][]::new);
    NamedColumns stacked =
        NamedColumns.NONE.with(
            "group",
            parts.apply(g -> Numbers.tabulate(tables.get(g).columns().get(0).length, i -> g)));
    for (String name : tables.get(groups[0]).names()) {
      stacked = stacked.with(name, parts.apply(g -> tables.get(g).column(name)));
    }
    return stacked;
  }
}
