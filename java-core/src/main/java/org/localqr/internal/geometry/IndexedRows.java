package org.localqr.internal.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Links;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Variable;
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
    Space space, double[][] points, SortedRows rows, KdTree index, int used, int missing) {
  /** Each row is an object here, so fewer fit than along one predictor. */
  private static final int MOST_ROWS = 5_000_000;

  /** One more row is needed besides, as on a line. */
  private static final int ROWS_PER_PREDICTOR = 2;

  private static final int PROBES = 101;
  private static final double NORMAL_QUARTILE_RANGE = 1.349;

  /** Predictors count from their least value, so one further below would round the others away. */
  private static final double FURTHEST_BELOW = 1e9;

  /** The rows of an existing fit stay in the space that it was made in, which is then given. */
  public static IndexedRows of(
      Dataset data, double[] periods, @Nullable Space given, long seed, Job job) {
    int predictors = periods.length;
    Limits.require("the number of rows with several predictors", data.rows(), MOST_ROWS);
    String[] names = new String[predictors];
    Links links = Links.of(data);
    double[][] columns = new double[predictors + (links == null ? 2 : 4)][];
    for (int axis = 0; axis < predictors; axis++) {
      Variable x = data.predictor(axis);
      names[axis] = Objects.requireNonNullElse(x.name(), "x" + (axis + 1));
      // Each predictor goes through the checks of a single one.
      new CheckedRows(new Variable(x.values(), names[axis], null, null, null), data, 0, job)
          .require(0);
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
    if (links != null) {
      columns[predictors + 2] = links.times();
      columns[predictors + 3] =
          links.numberedByContents(Arrays.copyOf(columns, predictors + 1)).clusters();
    }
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
    if (usable.size() <= ROWS_PER_PREDICTOR * predictors) {
      throw new Refusal(
          "at least "
              + (ROWS_PER_PREDICTOR * predictors + 1)
              + " complete rows are needed for "
              + predictors
              + " predictors, but there are "
              + usable.size());
    }
    Collections.shuffle(usable, new Random(seed));
    Space space = given != null ? given : space(usable, names, periods);
    usable.forEach(row -> System.arraycopy(space.scaled(row), 0, row, 0, predictors));
    requireIndependent(usable, names);
    job.checkCancelled();
    return indexed(
        space,
        Period.unrolled(usable, space.scaledPeriods()),
        data.has(Role.WEIGHT),
        usable.size(),
        columns[0].length - complete.size());
  }

  private static Space space(List<double[]> rows, String[] names, double[] periods) {
    Space space =
        new Space(
            new double[names.length], new double[names.length], periods, new double[names.length]);
    for (int axis = 0; axis < names.length; axis++) {
      int column = axis;
      double[] values = Numbers.sorted(Numbers.tabulate(rows.size(), row -> rows.get(row)[column]));
      space.lowest()[axis] = values[0];
      space.highest()[axis] = values[values.length - 1];
      if (values[0] == values[values.length - 1]) {
        throw new Refusal("the predictor " + names[axis] + " is constant; leave it out");
      }
      double quartiles = Numbers.quantile(values, 0.75) - Numbers.quantile(values, 0.25);
      space.units()[axis] =
          quartiles > 0
              ? quartiles / NORMAL_QUARTILE_RANGE
              : (values[values.length - 1] - values[0]) / 2;
      space.lowest()[axis] =
          Math.max(values[0], values[values.length / 4] - FURTHEST_BELOW * space.units()[axis]);
    }
    return space;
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
      Space space, List<double[]> rows, boolean weighted, int used, int missing) {
    int predictors = space.predictors();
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
            weighted ? column.apply(predictors + 1) : null,
            rows.get(0).length > predictors + 2
                ? new Links(column.apply(predictors + 3), column.apply(predictors + 2))
                : null);
    return new IndexedRows(space, points, sample, index, used, missing);
  }
}
