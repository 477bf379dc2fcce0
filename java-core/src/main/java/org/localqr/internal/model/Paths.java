package org.localqr.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.TableBuilder;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.pointwise.LocalEstimator;
import org.localqr.internal.run.Job;

/** The table of every bandwidth that a fit considers at each point. */
final class Paths {
  /** A generous count of the rows for one point and level, to refuse an oversized table early. */
  private static final int ROWS_PER_POINT = 100;

  private Paths() {}

  static Values table(Fitted fit, double[] given, Job job) {
    double[] points = Arrays.stream(given).filter(x -> !Double.isNaN(x)).toArray();
    List<List<double[]>> rows = emptyRows(points.length, fit.levels());
    if (fit.isStored() && !fit.isCalibrated()) {
      traceBlend(fit, points, rows, job);
    } else {
      for (int level = 0; level < fit.levels(); level++) {
        traceExact(fit, level, points, rows, job.share(level, fit.levels()));
      }
    }
    return collect(rows, 1);
  }

  /** A list of rows for each point. */
  static List<List<double[]>> emptyRows(int points, int levels) {
    Limits.require(
        "the number of points times the number of levels",
        (long) points * levels,
        Limits.RESULT_VALUES / ROWS_PER_POINT / 10);
    return Stream.<List<double[]>>generate(ArrayList::new).limit(points).toList();
  }

  static Values collect(List<List<double[]>> rows, int predictors) {
    TableBuilder table =
        new TableBuilder(
            Stream.concat(
                    IntStream.range(0, predictors).mapToObj(axis -> Frame.name("x", axis)),
                    Stream.of("tau", "degree", "k", "bandwidth", "estimate", "selected"))
                .toArray(String[]::new));
    rows.forEach(ofPoint -> ofPoint.forEach(table::add));
    return table.build();
  }

  private static void traceExact(
      Fitted fit, int level, double[] points, List<List<double[]>> rows, Job job) {
    Supplier<LocalEstimator> estimators = fit.estimators(level, job);
    double tau = fit.settings.levels()[level];
    job.forRanges(
        points.length,
        16,
        (from, to) -> {
          LocalEstimator estimator = estimators.get();
          for (int i = from; i < to; i++) {
            double x = points[i];
            List<double[]> ofPoint = rows.get(i);
            estimator.trace(
                fit.inside(x),
                (step, bandwidth, polynomial, selected) ->
                    ofPoint.add(
                        new double[] {
                          x,
                          tau,
                          fit.settings.degree(),
                          step + 1,
                          bandwidth,
                          polynomial.value(fit.inside(x)),
                          selected ? 1 : 0
                        }));
          }
        });
  }

  private static void traceBlend(Fitted fit, double[] points, List<List<double[]>> rows, Job job) {
    Blend blend =
        Blend.of(
            fit.data.unrolled(),
            fit.data.isPeriodic(),
            fit.settings.degrees(),
            fit.settings.kernel(),
            job);
    double[] inside = Arrays.stream(points).map(fit::inside).toArray();
    for (int level = 0; level < fit.levels(); level++) {
      Curve curve = fit.curve(level);
      double tau = fit.settings.levels()[level];
      blend.trace(
          Arrays.stream(inside).mapToObj(x -> new double[] {x}).toArray(double[][]::new),
          i ->
              (degree, step, bandwidth, offset, selected) ->
                  rows.get(i)
                      .add(
                          new double[] {
                            points[i],
                            tau,
                            degree,
                            step + 1,
                            bandwidth,
                            curve.value(inside[i]) + offset,
                            selected ? 1 : 0
                          }));
    }
  }
}
