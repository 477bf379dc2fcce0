package org.localqr.internal.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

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
  /** The space is that of the rows, or the one that an existing fit was made in. */
  public static IndexedRows of(Dataset data, Space space, long seed, Job job) {
    SurfaceRows rows = SurfaceRows.of(data, space.periods(), job);
    List<double[]> usable = inOrder(rows, job);
    Collections.shuffle(usable, new Random(seed));
    usable.forEach(row -> System.arraycopy(space.scaled(row), 0, row, 0, space.predictors()));
    job.checkCancelled();
    return indexed(
        space,
        Period.unrolled(usable, space.scaledPeriods()),
        data.has(Role.WEIGHT),
        usable.size(),
        rows.missing(),
        job);
  }

  /** By their first column, and where that is tied by the next. */
  private static List<double[]> inOrder(SurfaceRows rows, Job job) {
    List<double[]> ordered = new ArrayList<>(rows.usable().size());
    for (int row : Numbers.ascending(rows.column(0))) {
      ordered.add(rows.usable().get(row));
    }
    // This takes one pass over rows that are in order.
    ordered.sort(
        (first, second) -> {
          job.checkCancelled();
          return Arrays.compare(first, second);
        });
    return ordered;
  }

  /** How often each row is here. */
  public int copies() {
    return rows.size() / used;
  }

  private static IndexedRows indexed(
      Space space, List<double[]> rows, boolean weighted, int used, int missing, Job job) {
    int predictors = space.predictors();
    double[][] points =
        rows.stream().map(row -> Arrays.copyOf(row, predictors)).toArray(double[][]::new);
    KdTree index = new KdTree(points, job);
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
                ? new ClusterTimeIndex(column.apply(predictors + 3), column.apply(predictors + 2))
                : null);
    return new IndexedRows(space, points, sample, index, used, missing);
  }
}
