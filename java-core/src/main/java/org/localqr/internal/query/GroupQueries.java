package org.localqr.internal.query;

import java.util.Arrays;
import java.util.List;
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
    List<NamedColumns> answers =
        job.mapGroups(
            count,
            (group, own) -> {
              if (!grouped.groups().get(group).isFitted()
                  || (asked != null && asked.rows(group).length == 0)) {
                return NamedColumns.NONE;
              }
              List<Column> ofGroup =
                  asked == null
                      ? points
                      : points.stream().map(column -> column.select(asked.rows(group))).toList();
              return query.ask(grouped.groups().get(group).model().get(), ofGroup, options, own);
            });
    if (query == Query.FITTED) {
      return scattered(answers, grouped.partition(), typical.levels());
    }
    if (query != Query.PREDICT || asked == null) {
      return stacked(answers);
    }
    warnOfUnanswered(answers, asked, job);
    boolean slopes = options.get(Option.DERIV).whole(0, Polynomial.MOST_TERMS - 1) > 0;
    return scattered(
        answers, asked, typical.levels() * (slopes ? typical.domain().predictors() : 1));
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
