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
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.JointUncertainty.Reading;
import org.localqr.internal.inference.PointErrors;
import org.localqr.internal.inference.ReferenceEstimate;
import org.localqr.internal.model.Evidence;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/** The error of any weighted sum of the rows of a contrast. Different groups err independently. */
final class ContrastErrors {
  /**
   * One series of a contrast's table.
   *
   * @param versus the level that is subtracted, or -1
   * @param axis as in a {@link Reading}
   */
  record Series(int level, int versus, int axis) {}

  /** The model of one group. */
  private record Source(FittedModel fit, JointUncertainty uncertainty, PointMasses masses) {}

  private final ContrastRows rows;

  /** For each side, by group. The two are one map if the sides have one fit. */
  private final List<Map<Integer, Source>> sources = new ArrayList<>();

  /** For each side, its predictions as {@link AnyFit#predict} gives them. */
  private final List<double[]> predictions;

  private final int order;

  ContrastErrors(
      ContrastRows rows, List<double[]> predictions, int order, double sharpness, Job job) {
    this.rows = rows;
    this.predictions = predictions;
    this.order = order;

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

  private Source source(FittedModel fit, double sharpness, Job job) {
    Model model = fit.model();
    model.rows().requireUsable(FitSpec.LEAST_ADAPTIVE_ROWS);
    Evidence.warnIfLittle(model, true, job);
    LackOfFit.of(fit, job.muted()).ifPresent(text -> job.warn("fit", text));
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
    Map<Source, List<Reading>> readings = new LinkedHashMap<>();
    Map<Source, PointErrors> rounding = new LinkedHashMap<>();
    for (int i = 0; i < some.length; i++) {
      for (int side = 0; side < predictions.size(); side++) {
        ContrastRows.Side own = rows.sides().get(side);
        Source source = Objects.requireNonNull(sources.get(side).get((int) own.groups()[some[i]]));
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
          readings.computeIfAbsent(source, key -> new ArrayList<>()).add(reading);
          double variance =
              order > 0
                  ? 0
                  : source.masses.roundingVariance(
                      prediction(side, reading.level(), axis, some[i]));
          rounding
              .computeIfAbsent(source, key -> new PointErrors())
              .add(reading, Math.sqrt(variance));
        }
      }
    }
    return readings.entrySet().stream()
        .map(
            own ->
                own.getKey()
                    .uncertainty
                    .of(own.getValue())
                    .plus(0, Objects.requireNonNull(rounding.get(own.getKey())).variance()))
        .reduce(ReferenceEstimate.ZERO, ReferenceEstimate::plus);
  }
}
