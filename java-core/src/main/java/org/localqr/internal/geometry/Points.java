package org.localqr.internal.geometry;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.localqr.internal.run.Job;

/** Places in the units of the data, as one column for each predictor. */
public record Points(double[]... columns) {
  public int size() {
    return columns[0].length;
  }

  public double[] get(int index) {
    return read(index, new double[columns.length]);
  }

  /** Writes one point into an array, and returns that. */
  public double[] read(int index, double[] point) {
    for (int axis = 0; axis < columns.length; axis++) {
      point[axis] = columns[axis][index];
    }
    return point;
  }

  public Points slice(int from, int to) {
    return new Points(
        Arrays.stream(columns)
            .map(column -> Arrays.copyOfRange(column, from, to))
            .toArray(double[][]::new));
  }

  public static Points of(int size, int predictors, IntFunction<double[]> point) {
    double[][] columns = new double[predictors][size];
    for (int i = 0; i < size; i++) {
      double[] coordinates = point.apply(i);
      for (int axis = 0; axis < predictors; axis++) {
        columns[axis][i] = coordinates[axis];
      }
    }
    return new Points(columns);
  }

  /** The values of a function at every point. */
  public double[] map(ToDoubleFunction<double[]> function, Job job) {
    double[] values = new double[size()];
    job.forRows(
        size(),
        (from, to) -> {
          double[] point = new double[columns.length];
          for (int i = from; i < to; i++) {
            values[i] = function.applyAsDouble(read(i, point));
          }
        });
    return values;
  }
}
