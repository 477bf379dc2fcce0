package org.localqr.internal.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Values;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Gram;

/**
 * The usable rows of several predictors, scaled, and in the order of a spatial index. That order
 * does not depend on the order in which they were given. Along a periodic predictor the rows
 * continue for half a period on both sides.
 *
 * @param rows the responses and weights; its x is just the number of each row
 * @param used the number of rows before any were repeated
 */
public record IndexedRows(
    Frame frame, double[][] points, SortedRows rows, KdTree index, int used, int missing) {
  /** Each row is an object here, so fewer fit than along one predictor. */
  private static final int MOST_ROWS = 5_000_000;

  private static final int ROWS_PER_PREDICTOR = 3;
  private static final int PROBES = 101;
  private static final double NORMAL_QUARTILE_RANGE = 1.349;

  /** Predictors count from their least value, so one further below would round the others away. */
  private static final double FURTHEST_BELOW = 1e9;

  public static IndexedRows of(Values data, double[] periods, long seed, Job job) {
    return of(data, periods, null, seed, job);
  }

  /** The rows of an existing fit, in the frame that it was made in. */
  public static IndexedRows in(Frame frame, Values data, long seed, Job job) {
    return of(data, frame.periods(), frame, seed, job);
  }

  private static IndexedRows of(
      Values data, double[] periods, @Nullable Frame given, long seed, Job job) {
    int predictors = periods.length;
    Limits.require(
        "the number of rows with several predictors", data.column("x").size(), MOST_ROWS);
    String[] names = new String[predictors];
    double[][] columns = new double[predictors + 2][];
    for (int axis = 0; axis < predictors; axis++) {
      String entry = Frame.name("x", axis);
      names[axis] = data.has(entry + "_name") ? data.text(entry + "_name") : "x" + (axis + 1);
      // Each predictor goes through the checks of a single one.
      new CheckedRows(data.copy().put("x", data.column(entry)).put("x_name", names[axis]), 0, job)
          .require(0);
      double period = periods[axis];
      columns[axis] =
          Arrays.stream(data.numbers(entry)).map(x -> Period.wrap(x, period) + 0.0).toArray();
    }
    columns[predictors] = data.numbers("y");
    columns[predictors + 1] =
        data.has("weights")
            ? data.numbers("weights")
            : Numbers.tabulate(columns[0].length, row -> 1);
    List<double[]> complete =
        IntStream.range(0, columns[0].length)
            .mapToObj(row -> Numbers.tabulate(columns.length, c -> columns[c][row]))
            .filter(row -> !Double.isNaN(Numbers.sum(row)))
            .toList();
    List<double[]> usable =
        complete.stream()
            .filter(row -> row[predictors + 1] > 0)
            .sorted(
                (first, second) -> {
                  job.checkCancelled();
                  return Arrays.compare(first, second);
                })
            .collect(Collectors.toCollection(ArrayList::new));
    if (usable.size() < ROWS_PER_PREDICTOR * predictors) {
      throw new Refusal(
          "at least "
              + ROWS_PER_PREDICTOR * predictors
              + " complete rows are needed for "
              + predictors
              + " predictors, but there are "
              + usable.size());
    }
    Collections.shuffle(usable, new Random(seed));
    Frame frame = given != null ? given : frame(usable, names, periods);
    usable.forEach(
        row ->
            System.arraycopy(frame.inside(Arrays.copyOf(row, predictors)), 0, row, 0, predictors));
    requireIndependent(usable, names);
    job.checkCancelled();
    return indexed(
        frame,
        Period.unrolled(usable, frame.scaledPeriods()),
        data.has("weights"),
        usable.size(),
        columns[0].length - complete.size());
  }

  private static Frame frame(List<double[]> rows, String[] names, double[] periods) {
    Frame frame =
        new Frame(
            new double[names.length], new double[names.length], new double[names.length], periods);
    for (int axis = 0; axis < names.length; axis++) {
      int column = axis;
      double[] values = Numbers.sorted(Numbers.tabulate(rows.size(), row -> rows.get(row)[column]));
      frame.lowest()[axis] = values[0];
      frame.highest()[axis] = values[values.length - 1];
      if (values[0] == values[values.length - 1]) {
        throw new Refusal("the predictor " + names[axis] + " is constant; leave it out");
      }
      double quartiles = Numbers.quantile(values, 0.75) - Numbers.quantile(values, 0.25);
      frame.units()[axis] =
          quartiles > 0
              ? quartiles / NORMAL_QUARTILE_RANGE
              : (values[values.length - 1] - values[0]) / 2;
      frame.lowest()[axis] =
          Math.max(values[0], values[values.length / 4] - FURTHEST_BELOW * frame.units()[axis]);
    }
    return frame;
  }

  private static void requireIndependent(List<double[]> rows, String[] names) {
    Gram gram = new Gram(names.length + 1);
    double[] features = new double[names.length + 1];
    double[] middle =
        Numbers.tabulate(
            names.length,
            axis ->
                Numbers.median(
                    rows.stream().limit(PROBES).mapToDouble(row -> row[axis]).toArray()));
    for (double[] row : rows) {
      Arrays.setAll(features, m -> m == 0 ? 1 : row[m - 1] - middle[m - 1]);
      // Every row gets the same length, or one far row would make all others look collinear.
      gram.add(features, 1 / Numbers.dot(features, features), 0);
    }
    Gram.Factor factor = gram.factor(features.length);
    for (int axis = 1; axis < names.length; axis++) {
      if (!factor.determines(axis + 1)) {
        throw new Refusal(
            "the predictor "
                + names[axis]
                + " is collinear with "
                + String.join(" and ", Arrays.copyOf(names, axis))
                + "; leave it out");
      }
    }
  }

  private static IndexedRows indexed(
      Frame frame, List<double[]> rows, boolean weighted, int used, int missing) {
    int predictors = frame.predictors();
    double[][] points =
        rows.stream().map(row -> Arrays.copyOf(row, predictors)).toArray(double[][]::new);
    KdTree index = new KdTree(points);
    int[] order = index.order.clone();
    double[][] unordered = points.clone();
    // With the points themselves in the order of the tree, that order is just their numbers.
    Arrays.setAll(points, i -> unordered[order[i]]);
    Arrays.setAll(index.order, i -> i);
    IntFunction<double[]> column = c -> Numbers.tabulate(order.length, i -> rows.get(order[i])[c]);
    SortedRows sample =
        new SortedRows(
            Numbers.tabulate(order.length, i -> i),
            column.apply(predictors),
            weighted ? column.apply(predictors + 1) : null);
    return new IndexedRows(frame, points, sample, index, used, missing);
  }
}
