package org.localqr.internal.query;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** A fit with or without groups. One without has the single group 0. */
public record AnyFit(Dataset data, GroupedModel models, boolean hasGroups) {
  public static AnyFit of(FittedModel fit) {
    Dataset data = fit.rows().data();
    return new AnyFit(
        data,
        new GroupedModel(
            data,
            () -> new Partition(new double[data.rows()], 1),
            List.of(new GroupedModel.Group(fit.rows().used(), "", () -> fit)),
            fit.rows().dropped()),
        false);
  }

  public static AnyFit of(GroupedModel grouped) {
    return new AnyFit(grouped.data(), grouped, true);
  }

  /** One of the specs. They differ only in what the data have settled. */
  FitSpec spec() {
    return models.typical().spec();
  }

  int groups() {
    return models.groups().size();
  }

  /** Whether a point's number for its group is that of one with a model. */
  boolean isFitted(double group) {
    return group >= 0 && models.groups().get((int) group).isFitted();
  }

  FittedModel model(int group) {
    return models.groups().get(group).model().get();
  }

  /**
   * Every level at some points, one after the other, with the checks and warnings of any
   * prediction.
   */
  double[] predict(Places places, Options options, Job job) {
    return (hasGroups
            ? GroupQueries.ask(Query.PREDICT, models, places, options, job)
            : Query.PREDICT.ask(model(0), places, options, job))
        .column(Predictions.ESTIMATE);
  }

  /** Whether rows of different groups may depend on each other, through a time or a cluster. */
  boolean hasLinkedGroups() {
    if (!hasGroups || !data.hasClusterOrTime()) {
      return false;
    }
    if (!data.has(Role.CLUSTER) || data.isCompact()) {
      return true;
    }
    double[] clusters = data.get(Role.CLUSTER).values().values();
    double[] groups = data.get(Role.GROUP).values().values();
    Map<Double, Double> ofClusters = new HashMap<>();
    return Arrays.stream(usedRows())
        .anyMatch(
            row ->
                ofClusters.computeIfAbsent(clusters[row], cluster -> groups[row]) != groups[row]);
  }

  /** The rows that a model has seen. */
  int[] usedRows() {
    double[] weights = data.weightsOrZero(spec().keepsGaps());
    double[] groups =
        hasGroups ? data.get(Role.GROUP).values().values() : new double[weights.length];
    return IntStream.range(0, weights.length)
        .filter(row -> weights[row] > 0 && isFitted(groups[row]))
        .toArray();
  }

  /** Some rows as points, with their y. */
  Places placesOf(int[] rows) {
    Function<Variable, Column> selected =
        variable -> Column.of(variable.values().values()).select(rows);
    return new Places(
        data.predictors().stream().map(selected).toList(),
        selected.apply(data.get(Role.RESPONSE)),
        hasGroups ? selected.apply(data.get(Role.GROUP)) : null,
        new Places.Remarks(List.of(), Set.of(), true, false));
  }

  double[] weightsOf(int[] rows) {
    double[] weights = data.weightsOrZero(true);
    return Numbers.at(weights, rows);
  }

  /**
   * The rows that each group gives, one group below the other. With groups, a first column has
   * their numbers.
   */
  NamedColumns byGroup(
      List<String> names, BiFunction<FittedModel, Job, List<double[]>> rowsOf, Job job) {
    if (!hasGroups) {
      return NamedColumns.ofRows(names, rowsOf.apply(model(0), job));
    }
    List<List<double[]>> parts =
        job.mapGroups(
            groups(),
            (group, own) -> {
              try {
                return !isFitted(group)
                    ? List.of()
                    : rowsOf.apply(model(group), own).stream()
                        .map(row -> Numbers.joined(new double[] {group}, row))
                        .toList();
              } catch (LqrException e) {
                own.warn(
                    "groups",
                    "the group "
                        + Names.quoted(data.labels().get(group))
                        + " cannot answer this, and has no rows: "
                        + TooFewRows.messageOf(e));
                return List.<double[]>of();
              }
            });
    return NamedColumns.ofRows(
        Stream.concat(Stream.of("group"), names.stream()).toList(),
        parts.stream().flatMap(List::stream).toList());
  }
}
