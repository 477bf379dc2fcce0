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
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.estimate.GroupedModel;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.Option;
import org.localqr.internal.options.Options;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Polynomial;

/** Puts any query to the model of each group, and joins the answers. */
public final class GroupQueries {
  private GroupQueries() {}

  /** {@code by} gives the group of each point. Without it, every group answers at all points. */
  public static NamedColumns ask(
      Query query,
      GroupedModel grouped,
      List<Column> at,
      @Nullable Column by,
      Options options,
      Job job) {
    int count = grouped.groups().size();
    Model typical = grouped.typical();
    if (by == null && query == Query.PREDICT) {
      throw new Refusal("the fit has groups, so by must give the group of each point");
    }
    if (by == null && !at.isEmpty()) {
      Limits.require(
          "the number of points times the number of groups",
          (long) at.get(0).size() * count,
          Limits.RESULT_VALUES / typical.levels());
    }
    List<Column> points = at.stream().map(column -> Column.of(column.values())).toList();
    if (by != null) {
      points.forEach(column -> by.requireLengthOf("by", column, "at"));
    }
    Partition asked = by == null ? null : new Partition(by.values(), count);
    IntFunction<List<Column>> pointsOf =
        group ->
            asked == null
                ? points
                : points.stream().map(column -> column.select(asked.rows(group))).toList();
    SortedMap<Integer, String> refusals = new ConcurrentSkipListMap<>();
    List<NamedColumns> answers =
        new ArrayList<>(
            job.mapGroups(
                count,
                (group, own) -> {
                  if (!grouped.groups().get(group).isFitted()
                      || (asked != null && asked.rows(group).length == 0)) {
                    return NamedColumns.NONE;
                  }
                  Model model = grouped.groups().get(group).model().get();
                  try {
                    return query.ask(model, pointsOf.apply(group), options, own);
                  } catch (Refusal.OfSmallData e) {
                    refusals.put(group, String.valueOf(e.getMessage()));
                    return NamedColumns.NONE;
                  }
                }));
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
        Model model = grouped.groups().get(group).model().get();
        answers.set(
            group,
            missing(query, new Question(model, pointsOf.apply(group), options, Job.serial())));
      }
    }
    if (asked != null) {
      warnOfUnanswered(answers, asked, job);
    }
    if (query == Query.FITTED) {
      return scattered(answers, grouped.partition(), typical.levels());
    }
    if (query != Query.PREDICT || asked == null) {
      return stacked(answers);
    }
    boolean slopes = options.get(Option.DERIV).whole(0, Polynomial.MOST_TERMS - 1) > 0;
    return scattered(
        answers, asked, typical.levels() * (slopes ? typical.domain().predictors() : 1));
  }

  /** An answer of the right shape, without a value. */
  private static NamedColumns missing(Query query, Question question) {
    Model model = question.model();
    NamedColumns table = question.points().table(model.spec().levels());
    int size = table.columns().get(0).length;
    if (query == Query.PREDICT) {
      return NamedColumns.NONE.with(
          Predictions.ESTIMATE,
          Numbers.tabulate(size * model.domain().predictors(), i -> Double.NaN));
    }
    double[] none = Numbers.tabulate(size, i -> Double.NaN);
    table = table.with(Predictions.ESTIMATE, none);
    return query == Query.BANDS ? table.with("lower", none).with("upper", none) : table;
  }

  private static void warnOfUnanswered(List<NamedColumns> answers, Partition asked, Job job) {
    int unanswered = asked.size() - answered(answers).map(group -> asked.rows(group).length).sum();
    if (unanswered > 0) {
      job.warn(
          "groups",
          unanswered
              + " of the "
              + asked.size()
              + " points belong to no fitted group, so their predictions are missing");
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
