package org.localqr.internal.geometry;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.data.Variable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The checked rows of several predictors, in the order and units of the user.
 *
 * @param usable each holds the predictors, y, its weight and, if there are any, its time and
 *     cluster
 * @param missing the number of rows with a missing value
 */
public record SurfaceRows(List<double[]> usable, double[] periods, int missing) {
  /** Each row is an object here, so fewer fit than along one predictor. */
  private static final int MOST_ROWS = 5_000_000;

  /** A surface needs this many rows for each predictor, plus one. */
  private static final int ROWS_PER_PREDICTOR = 2;

  /** The interquartile range of the standard normal distribution. */
  private static final double NORMAL_QUARTILE_RANGE = 1.349;

  /** Predictors count from their least value, so one further below would round the others away. */
  private static final double FURTHEST_BELOW = 1e9;

  public static SurfaceRows of(Dataset data, double[] periods, Job job) {
    int predictors = periods.length;
    Limits.require("the number of rows with several predictors", data.rows(), MOST_ROWS);
    ClusterTimeIndex clusterTime = ClusterTimeIndex.of(data);
    double[][] columns = new double[predictors + (clusterTime == null ? 2 : 4)][];
    for (int axis = 0; axis < predictors; axis++) {
      Variable x = data.predictor(axis);
      String name = Objects.requireNonNullElse(x.name(), "x" + (axis + 1));
      // Each predictor goes through the checks of a single one.
      new CheckedRows(new Variable(x.values(), name, null, null, null), data, 0, job).require(0);
      double period = periods[axis];
      columns[axis] =
          Arrays.stream(x.values().values())
              .map(value -> Period.wrap(value, period) + 0.0)
              .toArray();
    }
    columns[predictors] = data.get(Role.RESPONSE).values().values();
    columns[predictors + 1] =
        data.has(Role.WEIGHT)
            ? data.get(Role.WEIGHT).values().values()
            : Numbers.tabulate(data.rows(), row -> 1);
    if (clusterTime != null) {
      columns[predictors + 2] = clusterTime.times();
      columns[predictors + 3] =
          clusterTime.numberedByContents(Arrays.copyOf(columns, predictors + 1)).clusters();
    }
    List<double[]> complete =
        IntStream.range(0, columns[0].length)
            .mapToObj(row -> Numbers.tabulate(columns.length, c -> columns[c][row]))
            .filter(row -> !Double.isNaN(Numbers.sum(row)))
            .toList();
    List<double[]> usable = complete.stream().filter(row -> row[predictors + 1] > 0).toList();
    if (usable.size() <= ROWS_PER_PREDICTOR * predictors) {
      throw TooFewRows.exception(
          "at least "
              + (ROWS_PER_PREDICTOR * predictors + 1)
              + " complete rows are needed for "
              + predictors
              + " predictors, but there are "
              + usable.size());
    }
    return new SurfaceRows(usable, periods, columns[0].length - complete.size());
  }

  public double[] column(int index) {
    return Numbers.tabulate(usable.size(), row -> usable.get(row)[index]);
  }

  /** The range and the robust standard deviation of each predictor, which is 1 for a constant. */
  public Space space() {
    int predictors = periods.length;
    Space space =
        new Space(new double[predictors], new double[predictors], periods, new double[predictors]);
    for (int axis = 0; axis < predictors; axis++) {
      double[] values = Numbers.sorted(column(axis));
      double range = values[values.length - 1] - values[0];
      double quartiles = Numbers.quantile(values, 0.75) - Numbers.quantile(values, 0.25);
      double unit = quartiles > 0 ? quartiles / NORMAL_QUARTILE_RANGE : range > 0 ? range / 2 : 1;
      space.units()[axis] = unit;
      space.lowest()[axis] = Math.max(values[0], values[values.length / 4] - FURTHEST_BELOW * unit);
      space.highest()[axis] = values[values.length - 1];
    }
    return space;
  }
}
