package org.localqr.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.groups.Labels;
import org.localqr.internal.groups.Packed;
import org.localqr.internal.run.Job;

/**
 * One model for each group of rows. A group that cannot be fitted keeps its reason as "problem".
 */
final class Groups {
  private final Values request;
  private final Job job;
  private final List<String> labels;
  private final Partition rows;

  private Groups(Values request, Job job) {
    this.request = request;
    this.job = job;
    labels = Labels.split(request.text("data.by_labels"));
    Limits.require("the number of groups", labels.size(), Limits.GROUPS);
    Limits.require("the number of rows", request.column("data.by").size(), Limits.ROWS);
    rows = new Partition(request.numbers("data.by"), labels.size());
  }

  static Values run(String operation, Values request, Job job) {
    Groups groups = new Groups(request, job);
    return operation.equals("fit") ? groups.fit() : groups.query(operation);
  }

  /**
   * Runs a task for each group: side by side if there are enough, and else one by one on all
   * threads.
   */
  private Values[] forEachGroup(BiFunction<Integer, Job, Values> task) {
    Values[] results = new Values[labels.size()];
    if (results.length >= 2 * job.threads()) {
      job.forEach(
          results.length, group -> results[group] = task.apply(group, job.nested().inGroup()));
    } else {
      Arrays.setAll(
          results, group -> task.apply(group, job.share(group, results.length).inGroup()));
    }
    return results;
  }

  private IntFunction<Values> dataOfGroups() {
    return rows.splitting(request.under("data.").without("by"));
  }

  private Values fit() {
    if (labels.isEmpty()) {
      throw new Refusal("by has no group: it is empty, or all its values are missing");
    }
    IntFunction<Values> data = dataOfGroups();
    Values shared = request.without("data.");
    Values[] states =
        forEachGroup(
            (group, own) -> {
              try {
                return Operations.ofOneModel(
                    "fit", shared.copy().putAll("data.", data.apply(group)), own);
              } catch (Refusal e) {
                return new Values().put("problem", String.valueOf(e.getMessage()));
              }
            });
    List<Values> fitted = Arrays.stream(states).filter(state -> !state.has("problem")).toList();
    if (fitted.isEmpty()) {
      throw new Refusal("no group could be fitted: " + states[0].text("problem"));
    }
    int failed =
        IntStream.range(0, states.length)
            .filter(group -> states[group].has("problem"))
            .findFirst()
            .orElse(-1);
    if (failed >= 0) {
      job.warn(
          "groups",
          (states.length - fitted.size())
              + " of the "
              + states.length
              + " groups could not be fitted, first \""
              + labels.get(failed)
              + "\": "
              + states[failed].text("problem"));
    }
    // A group with a single x falls back to a fixed bandwidth, so it does not speak for the others.
    Values typical =
        fitted.stream()
            .filter(state -> state.numbers("range")[0] != state.numbers("range")[1])
            .findFirst()
            .orElse(fitted.get(0));
    ToDoubleFunction<String> sum =
        name -> fitted.stream().mapToDouble(state -> state.numbers(name)[0]).sum();
    return new Values()
        .put("tau", typical.column("tau"))
        .put("method", typical.text("method"))
        .put("loss", typical.text("loss"))
        .put("kernel", typical.text("kernel"))
        .put("rows", sum.applyAsDouble("rows"))
        .put("dropped", sum.applyAsDouble("dropped") + rows.ungrouped())
        .putAll("groups.", Packed.pack(states));
  }

  private Values query(String operation) {
    Values[] states = Packed.unpack(request.under("fit.groups."), labels.size());
    if (operation.equals("groups")) {
      return new Values()
          .put(
              "rows",
              Arrays.stream(states)
                  .mapToDouble(state -> state.whole("rows", 0, 0, Limits.ROWS))
                  .toArray())
          .put(
              "problems",
              Labels.join(
                  Arrays.stream(states)
                      .map(state -> state.has("problem") ? state.text("problem") : "")
                      .toList()));
    }
    IntFunction<Values> data = dataOfGroups();
    IntFunction<Values> model =
        group -> new Values().putAll("fit.", states[group]).putAll("data.", data.apply(group));
    if (operation.equals("group")) {
      int group = (int) request.whole("option.group", 0, 0, labels.size() - 1);
      if (states[group].has("problem")) {
        throw new Refusal(
            "the group \""
                + labels.get(group)
                + "\" could not be fitted: "
                + states[group].text("problem"));
      }
      return model.apply(group);
    }
    Values shared = request.without("data.").without("fit.").without("at");
    Values points = new Values().putAll("at", request.under("at").without("_by"));
    Partition asked =
        request.has("at_by") ? new Partition(request.numbers("at_by"), labels.size()) : null;
    IntFunction<Values> pointsOf = asked != null ? asked.splitting(points) : group -> points;
    if (asked == null && operation.equals("predict")) {
      throw new Refusal("the fit has groups, so by must give the group of each point");
    }
    if (asked == null && points.has("at")) {
      Limits.require(
          "the number of points times the number of groups",
          (long) points.column("at").size() * labels.size(),
          Limits.RESULT_VALUES / request.column("fit.tau").size());
    }
    Values[] results =
        forEachGroup(
            (group, own) ->
                states[group].has("problem") || (asked != null && asked.rows(group).length == 0)
                    ? new Values()
                    : Operations.ofOneModel(
                        operation,
                        model.apply(group).putAll("", shared).putAll("", pointsOf.apply(group)),
                        own));
    return switch (operation) {
      case "fitted" -> scattered(results, rows, request.column("data.by").size(), false);
      case "predict" ->
          scattered(results, Objects.requireNonNull(asked), request.column("at_by").size(), true);
      default -> stacked(results);
    };
  }

  /** Puts each group's estimates back at its rows, with NaN at the rows of no fitted group. */
  private Values scattered(Values[] results, Partition partition, int size, boolean warn) {
    int columns =
        request.column("fit.tau").size()
            * (request.whole("option.deriv", 0, 0, 3) > 0 ? Frame.count(request, "data.x") : 1);
    Limits.require(
        "the number of points times the number of levels",
        (long) size * columns,
        Limits.RESULT_VALUES);
    double[] all = Numbers.tabulate(size * columns, i -> Double.NaN);
    int unanswered = size;
    for (int group = 0; group < results.length; group++) {
      if (results[group].has("estimate")) {
        int[] own = partition.rows(group);
        double[] estimates = results[group].numbers("estimate");
        IntStream.range(0, estimates.length)
            .forEach(i -> all[i / own.length * size + own[i % own.length]] = estimates[i]);
        unanswered -= own.length;
      }
    }
    if (warn && unanswered > 0) {
      job.warn(
          "groups",
          unanswered
              + " of the "
              + size
              + " points belong to no fitted group, so their predictions are missing");
    }
    return new Values().put("estimate", all);
  }

  /** The groups' tables one below the other, after a column with the number of the group. */
  private static Values stacked(Values[] tables) {
    int[] groups =
        IntStream.range(0, tables.length)
            .filter(group -> !tables[group].names().isEmpty())
            .toArray();
    Values stacked = new Values();
    for (String name : groups.length == 0 ? Set.<String>of() : tables[groups[0]].names()) {
      if (!stacked.has("group")) {
        stacked.put(
            "group",
            Arrays.stream(groups)
                .mapToObj(g -> Numbers.tabulate(tables[g].column(name).size(), i -> g))
                .flatMapToDouble(Arrays::stream)
                .toArray());
      }
      stacked.put(
          name,
          Numbers.joined(
              Arrays.stream(groups)
                  .mapToObj(group -> tables[group].numbers(name))
                  .toArray(double[][]::new)));
    }
    return stacked;
  }
}
