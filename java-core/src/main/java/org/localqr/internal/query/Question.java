package org.localqr.internal.query;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Variable;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.run.Job;

/**
 * One query, as it was put.
 *
 * @param fit over the user's predictors, of which the points and the answers speak
 */
record Question(FittedModel fit, Places places, Options options, Job job) {
  /** A point of a surface needs about this many times the memory of any other. */
  private static final int SURFACE_COST = 10;

  /** What answers at the {@link AskedPoints#known} points. */
  Model model() {
    return fit.model();
  }

  /** The levels that were asked for, or else the fitted ones. */
  static double[] levels(FitSpec spec, Options options) {
    return options.has(Option.ASKED_TAU) ? options.get(Option.ASKED_TAU) : spec.levels();
  }

  double[] levels() {
    return levels(fit.spec(), options);
  }

  /** Checks the points, and warns of those that are missing, new or beyond the data. */
  AskedPoints points() {
    Domain domain = fit.domain();
    List<Column> at = places.at();
    if (at.isEmpty()) {
      return grid().map(this::asked).orElseGet(this::rows);
    }
    requireColumns(at.size(), domain.predictors());
    Points points = read("points", at);
    Dataset data = fit.rows().data();
    PointChecks.requireFinite(data, points);
    PointChecks.warnOfMissing(data, fit.spec(), places, job);
    // The points of a group are a part of those asked, and GroupQueries warns of them all.
    if (!places.remarks().areOfGroup()) {
      StrayPoints.of(fit, points, places.remarks(), options).warn("", data, points.size(), job);
    }
    return asked(points);
  }

  static void requireColumns(int given, int predictors) {
    if (given != predictors) {
      throw new LqrException(
          predictors == 1
              ? "at has several columns, but the fit has one predictor"
              : "at must have "
                  + predictors
                  + " columns, one for each predictor, but has "
                  + given);
    }
  }

  private AskedPoints asked(Points points) {
    return new AskedPoints(points, fit, point -> false);
  }

  /** A grid has no extent along a predictor that the fit left out. */
  private Optional<Points> grid() {
    return fit.projection().keepsAll()
        ? fit.domain().defaultPoints()
        : model().domain().defaultPoints().map(fit.projection()::back);
  }

  /** The rows of the data as points, of which those that were dropped are missing. */
  AskedPoints rows() {
    Dataset data = fit.rows().data();
    double[][] columns =
        read(
                "rows",
                IntStream.range(0, fit.domain().predictors())
                    .mapToObj(axis -> data.predictor(axis).values())
                    .toList())
            .columns();
    double[] first = columns[0].clone();
    boolean[] isDropped = new boolean[first.length];
    for (Variable other : data.others().values()) {
      double[] values = other.values().values();
      for (int row = 0; row < first.length; row++) {
        if (Double.isNaN(values[row])) {
          isDropped[row] = true;
          first[row] = Double.NaN;
        }
      }
    }
    columns[0] = first;
    return new AskedPoints(new Points(columns), fit, row -> isDropped[row]);
  }

  private Points read(String what, List<Column> columns) {
    Limits.require(
        "the number of " + what + " times the number of levels",
        (long) columns.get(0).size() * Math.max(fit.levels(), levels().length),
        Limits.RESULT_VALUES / (fit.spec().isSurface() ? SURFACE_COST : 1));
    columns.forEach(
        column -> columns.get(0).requireLengthOf("the first column of at", column, "another"));
    return new Points(columns.stream().map(Column::values).toArray(double[][]::new));
  }

  /** One array for each level, each with its share of the progress. */
  double[][] byLevel(BiFunction<Integer, Job, double[]> ofLevel) {
    double[][] results = new double[fit.levels()][];
    Arrays.setAll(results, level -> ofLevel.apply(level, job.share(level, results.length)));
    return results;
  }

  /** The same question, for a stretch of its progress. */
  Question part(double from, double to) {
    return new Question(fit, places, options, job.part(from, to));
  }
}
