package org.localqr.internal.model;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.pointwise.Sweep;
import org.localqr.internal.run.Job;

/** The curves of a fit, or a derivative of them, at any points. */
final class Predictions {
  private Predictions() {}

  static int order(Values options, Fitted fit) {
    int highest = fit.isStored() ? 1 : fit.settings.degree();
    String reason =
        fit.isStored() ? "the blend gives values and slopes" : "the fit has degree " + highest;
    return !options.has("deriv")
        ? 0
        : (int)
            options.number(
                "deriv",
                order -> order >= 0 && order <= highest && order == Math.rint(order),
                "a whole number from 0 to " + highest + " (" + reason + ")");
  }

  /** Returns one array for each level, in the order of the fit's levels. */
  static double[][] at(Fitted fit, double[] points, int order, Job job) {
    boolean sorting = fit.settings.noncrossing() && fit.levels() > 1;
    double[][] results = new double[fit.levels()][];
    double[][] values = sorting && order > 0 ? new double[fit.levels()][] : results;
    for (int level = 0; level < fit.levels(); level++) {
      results[level] = ofLevel(fit, level, points, order, job.share(level, fit.levels()));
      if (values[level] == null) {
        values[level] = ofLevel(fit, level, points, 0, job.quiet());
      }
    }
    if (sorting) {
      rearrange(fit.settings.levels(), values, results, job.quiet());
    }
    return results;
  }

  private static double[] ofLevel(Fitted fit, int level, double[] points, int order, Job job) {
    double[] results =
        fit.isStored()
            ? stored(fit, level, points, order, job)
            : solved(fit, level, points, order, job);
    for (int i = 0; order > 0 && fit.settings.period() == 0 && i < points.length; i++) {
      results[i] = points[i] < fit.lowest || points[i] > fit.highest ? 0 : results[i];
    }
    return results;
  }

  private static double[] stored(Fitted fit, int level, double[] points, int order, Job job) {
    Curve curve = fit.curve(level);
    double[] results = new double[points.length];
    job.forRows(
        points.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            results[i] = Double.isNaN(points[i]) ? Double.NaN : curve.derivative(points[i], order);
          }
        });
    return results;
  }

  private static double[] solved(Fitted fit, int level, double[] points, int order, Job job) {
    double[] distinct = Points.distinct(points, fit);
    double[] results = new double[distinct.length];
    Sweep.over(
        distinct,
        fit.estimators(level, job),
        job,
        (i, polynomial, bandwidth) -> results[i] = polynomial.derivative(distinct[i], order));
    return Points.spread(results, distinct, points, fit);
  }

  /**
   * Sorts the values at each point into the order of the levels, which never increases their total
   * error (Chernozhukov, Fernandez-Val and Galichon 2010). Derivatives follow their values.
   */
  static void rearrange(double[] levels, double[][] values, double[][] companions, Job job) {
    int[] ascending =
        IntStream.range(0, levels.length)
            .boxed()
            .sorted(Comparator.comparingDouble(level -> levels[level]))
            .mapToInt(Integer::intValue)
            .toArray();
    boolean separate = values[0] != companions[0];
    job.forRows(
        values[0].length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            for (int j = 1; j < ascending.length; j++) {
              for (int k = j; k > 0 && values[ascending[k]][i] < values[ascending[k - 1]][i]; k--) {
                swap(values[ascending[k]], values[ascending[k - 1]], i);
                if (separate) {
                  swap(companions[ascending[k]], companions[ascending[k - 1]], i);
                }
              }
            }
          }
        });
  }

  private static void swap(double[] first, double[] second, int i) {
    double kept = first[i];
    first[i] = second[i];
    second[i] = kept;
  }

  /** The curves at each row of the data, with NaN for the rows that were dropped. */
  static double[][] atRows(Fitted fit, Job job) {
    Values columns = fit.data.columns();
    Limits.require(
        "the number of rows times the number of levels",
        (long) columns.column("x").size() * fit.levels(),
        Limits.RESULT_VALUES);
    double[] points = columns.numbers("x").clone();
    for (String name : List.of("y", "weights")) {
      double[] values = columns.has(name) ? columns.numbers(name) : new double[0];
      for (int row = 0; row < values.length; row++) {
        points[row] = Double.isNaN(values[row]) ? Double.NaN : points[row];
      }
    }
    return at(fit, points, 0, job);
  }
}
