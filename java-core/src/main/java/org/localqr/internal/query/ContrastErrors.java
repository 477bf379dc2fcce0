package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.JointUncertainty.Reading;
import org.localqr.internal.inference.PointErrors;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.model.Evidence;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Once;

/**
 * The error of any weighted sum of the rows of a contrast. Different groups err independently,
 * unless they share clusters or times.
 */
final class ContrastErrors {
  /**
   * One series of a contrast's table.
   *
   * @param versus the level that is subtracted, or -1
   * @param axis as in a {@link Reading}
   */
  record Series(int level, int versus, int axis) {}

  /** The model of one group. It is a key for every row, so it is hashed by its identity. */
  private static final class Source {
    final FittedModel fit;
    final JointUncertainty uncertainty;
    final PointMasses masses;

    Source(FittedModel fit, JointUncertainty uncertainty, PointMasses masses) {
      this.fit = fit;
      this.uncertainty = uncertainty;
      this.masses = masses;
    }
  }

  private final ContrastRows rows;

  /** For each side, by group. The two are one map if the sides have one fit. */
  private final List<Map<Integer, Source>> sources = new ArrayList<>();

  /** For each side, its predictions as {@link AnyFit#predict} gives them. */
  private final List<double[]> predictions;

  /** The same for the values, which a censored fit needs for its slopes too. */
  private final Once<List<double[]>> values;

  private final Once<Boolean> areGroupsLinked;
  private final int order;

  ContrastErrors(ContrastRows rows, int order, double sharpness, Job job) {
    this.rows = rows;
    this.order = order;
    predictions = predict(order, job.quiet());
    values = new Once<>(any -> order == 0 ? predictions : predict(0, job.muted()));
    areGroupsLinked = new Once<>(any -> rows.at().fit().hasLinkedGroups());

    for (ContrastRows.Side side : rows.sides()) {
      Map<Integer, Source> own =
          !sources.isEmpty() && side.fit().equals(rows.at().fit())
              ? sources.get(0)
              : new HashMap<>();
      int[] groups =
          Arrays.stream(side.groups())
              .filter(side.fit()::isFitted)
              .distinct()
              .mapToInt(group -> (int) group)
              .filter(group -> !own.containsKey(group))
              .toArray();
      BiFunction<Integer, Job, Source> task =
          (i, part) -> source(side.fit().model(groups[i]), sharpness, part);
      Job share = job.share(sources.size(), predictions.size());
      List<Source> found =
          side.fit().hasGroups()
              ? share.mapGroups(groups.length, task)
              : share.map(groups.length, task);
      IntStream.range(0, groups.length).forEach(i -> own.put(groups[i], found.get(i)));
      sources.add(own);
    }
  }

  private List<double[]> predict(int deriv, Job job) {
    return rows.sides().stream()
        .map(side -> side.fit().predict(side.places(), Options.NONE.with(Option.DERIV, deriv), job))
        .toList();
  }

  private Source source(int side, int row) {
    return Objects.requireNonNull(
        sources.get(side).get((int) rows.sides().get(side).groups()[row]));
  }

  private FollowUp.Reach reach(int side, int row) {
    return source(side, row).fit.followUp().at(rows.sides().get(side).points().get(row));
  }

  private double value(int side, int level, int row) {
    return values.get().get(side)[level * rows.size() + row];
  }

  /**
   * How much further down and up the limits of some rows must reach, as censoring hides a level, or
   * all that its error could move it to. {@code reaches} are their distances from the estimate.
   */
  double[] hidden(Series series, int[] some, IntToDoubleFunction multiple, double[] reaches) {
    double[] further = new double[2];
    for (int i = 0; i < some.length && series.level != series.versus; i++) {
      for (int side = 0; side < predictions.size(); side++) {
        if (source(side, some[i]).fit.followUp().isComplete()) {
          continue;
        }
        FollowUp.Reach reach = reach(side, some[i]);
        for (int k = 0; k < (series.versus < 0 ? 1 : 2); k++) {
          double value = value(side, k == 0 ? series.level : series.versus, some[i]);
          for (int end = 0; end < 2 && order == 0; end++) {
            int towards = (end == 1) == (side == k) ? 1 : -1;
            further[end] +=
                reach.side(value + towards * reaches[end]) == towards
                    ? Double.POSITIVE_INFINITY
                    : 0;
          }
          int beyond = reach.side(value);
          if (beyond != 0) {
            int open = (beyond > 0) == (side == k) ? 1 : 0;
            further[open] = Double.POSITIVE_INFINITY;
            further[1 - open] +=
                order > 0
                    ? Double.POSITIVE_INFINITY
                    : multiple.applyAsDouble(i) * Math.abs(value - reach.opened(value, -beyond));
          }
        }
      }
    }
    return further;
  }

  private Source source(FittedModel fit, double sharpness, Job job) {
    Model model = fit.model();
    model.rows().requireUsable(FitSpec.LEAST_ADAPTIVE_ROWS);
    Evidence.warnIfLittle(model, true, job);
    LackOfFit.of(fit, job.muted()).ifPresent(text -> job.warn("fit", text));
    if (model.mayLackInteraction(job.quiet())) {
      job.warn(
          "fit",
          "the predictors may interact in a way that "
              + model.rows().used()
              + " rows are too few to fit, and then these intervals miss too often; name any pair that you expect in interactions");
    }
    return new Source(
        fit,
        model.jointUncertainty(order, sharpness, job),
        model
            .masses(job.quiet())
            .forShape(fit.spec().hasConvexity() || fit.spec().target(0).isQuadratic()));
  }

  private double prediction(int side, int level, int axis, int row) {
    int slopes = order == 0 ? 1 : rows.at().points().columns().length;
    return predictions.get(side)[(level * slopes + Math.max(0, axis)) * rows.size() + row];
  }

  /** What the fits say at one row. */
  double estimate(Series series, int row) {
    IntToDoubleFunction atLevel =
        level ->
            prediction(0, level, series.axis, row)
                - (predictions.size() > 1 ? prediction(1, level, series.axis, row) : 0);
    return atLevel.applyAsDouble(series.level)
        - (series.versus < 0 ? 0 : atLevel.applyAsDouble(series.versus));
  }

  /** Of some rows, each times a multiple. */
  ReferenceEstimate of(Series series, int[] some, IntToDoubleFunction multiple) {
    Map<Source, Part> parts = new LinkedHashMap<>();
    for (int i = 0; i < some.length; i++) {
      for (int side = 0; side < predictions.size(); side++) {
        ContrastRows.Side own = rows.sides().get(side);
        Source source = source(side, some[i]);
        double[] point = source.fit.projection().of(own.points().get(some[i]));
        int axis =
            series.axis == Reading.VALUE
                ? series.axis
                : source.fit.projection().placeOf(series.axis);
        // A fit is flat along a predictor that it has left out, along a gap, and beyond its data.
        if (order > 0
            && (axis < 0
                || Double.isNaN(point[axis])
                || source.fit.model().domain().isBeyond(point[axis], axis))) {
          continue;
        }
        for (int k = 0; k < (series.versus < 0 ? 1 : 2); k++) {
          Reading reading =
              new Reading(
                  k == 0 ? series.level : series.versus,
                  point,
                  axis,
                  (side == k ? 1 : -1) * multiple.applyAsDouble(i));

          double variance =
              order > 0
                  ? 0
                  : source.masses.roundingVariance(
                      prediction(side, reading.level(), axis, some[i]));
          double widening =
              source.fit.followUp().isComplete()
                  ? 1
                  : reach(side, some[i]).widening(value(side, reading.level(), some[i]));
          parts
              .computeIfAbsent(source, key -> new Part())
              .add(reading, Math.sqrt(variance), widening);
        }
      }
    }
    // What groups share cancels between those that are added and those that are subtracted, and
    // else adds up.
    boolean areLinked = parts.size() > 1 && areGroupsLinked.get();
    ReferenceEstimate[] bySign = {ReferenceEstimate.ZERO, ReferenceEstimate.ZERO};
    parts.forEach(
        (source, part) -> {
          int sign = part.isSubtracted() ? 0 : 1;
          ReferenceEstimate own = part.estimate(source.uncertainty);
          bySign[sign] = areLinked ? bySign[sign].plusAlike(own) : bySign[sign].plus(own);
        });
    return bySign[0].plus(bySign[1]);
  }

  /** The readings of one group. */
  private static final class Part {
    private final List<Reading> readings = new ArrayList<>();
    private final PointErrors rounding = new PointErrors();
    private double sum;
    private double size;
    private double widened;

    void add(Reading reading, double roundingError, double widening) {
      readings.add(reading);
      rounding.add(reading, roundingError);
      sum += reading.multiple();
      size += Math.abs(reading.multiple());
      widened += Math.abs(reading.multiple()) * widening * widening;
    }

    boolean isSubtracted() {
      return sum < -size / 2;
    }

    ReferenceEstimate estimate(JointUncertainty uncertainty) {
      return uncertainty
          .of(readings)
          .widened(Math.sqrt(widened / size))
          .plus(0, rounding.variance());
    }
  }
}
