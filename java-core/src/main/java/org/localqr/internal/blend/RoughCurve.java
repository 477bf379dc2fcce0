package org.localqr.internal.blend;

import java.util.Arrays;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/** A first, robust look at the data, from which the pilot starts. */
final class RoughCurve {
  /** A running median of this many rows ignores three outliers, and keeps a block of four. */
  private static final int MEDIAN_ROWS = 7;

  /** No more rows of a cell than this are looked at. */
  private static final int ROWS_PER_CELL = 15;

  /** Differences beyond this many spreads come from jumps or outliers, and are cut to it. */
  static final double CLIP = 3;

  private static final int CLIPPING_ROUNDS = 3;

  private RoughCurve() {}

  /** The running median at each cell. */
  static double[] location(LineCells cells, Job job) {
    double[] y = cells.sample.y();
    double[] medians = new double[cells.size()];
    double[] places = cells.x.clone();
    cells.forEach(
        job,
        cell -> {
          int rows = cells.rows(cell, cell + 1);
          int pad = Math.max(0, (MEDIAN_ROWS - rows + 1) / 2);
          pad = Math.min(pad, Math.min(cells.starts[cell], y.length - cells.starts[cell + 1]));
          int from = cells.starts[cell] - pad;
          int span = rows + 2 * pad;
          int count = Math.min(span, ROWS_PER_CELL);
          medians[cell] =
              Numbers.median(
                  Numbers.tabulate(count, i -> y[from + (int) ((i + 0.5) * span / count)]));
          if (cells.sample.x()[cells.starts[cell]] < cells.sample.x()[cells.starts[cell + 1] - 1]) {
            places[cell] =
                Numbers.median(
                    Numbers.tabulate(
                        count, i -> cells.sample.x()[from + (int) ((i + 0.5) * span / count)]));
          }
        });
    // On a steep slope, a median belongs to the median x of its rows, and not to their mean.
    double[] slopes = LineCells.slopes(places, medians);
    Arrays.setAll(medians, cell -> medians[cell] + slopes[cell] * (cells.x[cell] - places[cell]));
    if (medians.length > 3) {
      mendEnd(cells, medians, 0, 1);
      mendEnd(cells, medians, medians.length - 1, -1);
    }
    return medians;
  }

  /** Tukey's rule: a lone end point is kept only as far as the trend beside it allows. */
  private static void mendEnd(LineCells cells, double[] medians, int end, int inward) {
    if (cells.rows(end, end + 1) < 3) {
      double[] x = cells.x;
      int next = end + inward;
      double slope = (medians[next + inward] - medians[next]) / (x[next + inward] - x[next]);
      double trend = medians[next] + 2 * slope * (x[end] - x[next]);
      medians[end] = Numbers.median(new double[] {medians[end], medians[next], trend});
    }
  }

  /** The typical absolute noise at each cell, from each row's distance to its neighbours' line. */
  static double[] spread(LineCells cells, Job job) {
    int size = cells.size();
    double[][] distances = new double[size][];
    cells.forEach(
        job,
        cell -> {
          int rows = cells.rows(cell, cell + 1);
          int count = Math.min(rows, ROWS_PER_CELL);
          distances[cell] =
              Numbers.tabulate(
                  count,
                  i ->
                      distance(
                          cells.sample, cells.starts[cell] + (int) ((i + 0.5) * rows / count)));
        });
    int looked = Arrays.stream(distances).mapToInt(d -> d.length).sum();
    int reach = (int) (Math.pow(looked, 0.7) / 2 * size / looked);
    double[] spread = new double[size];
    Arrays.fill(spread, Double.POSITIVE_INFINITY);
    double[] sums = new double[size + 1];
    int[] counts = new int[size + 1];
    for (int round = 0; round <= CLIPPING_ROUNDS; round++) {
      for (int cell = 0; cell < size; cell++) {
        sums[cell + 1] = sums[cell];
        for (double distance : distances[cell]) {
          sums[cell + 1] += Math.min(distance, CLIP * spread[cell]);
        }
        counts[cell + 1] = counts[cell] + distances[cell].length;
      }
      for (int cell = 0; cell < size; cell++) {
        int from = Math.max(0, cell - reach);
        int to = Math.min(size, cell + reach + 1);
        spread[cell] = (sums[to] - sums[from]) / (counts[to] - counts[from]);
      }
    }
    return spread;
  }

  private static double distance(Sample sample, int row) {
    double[] x = sample.x();
    double[] y = sample.y();
    if (x.length < 3) {
      return Math.abs(y[x.length - 1] - y[0]) / 2;
    }
    int i = Math.max(1, Math.min(row, x.length - 2));
    double right = x[i + 1] > x[i - 1] ? (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]) : 0.5;
    double left = 1 - right;
    return Math.abs(left * (y[i - 1] - y[i]) + right * (y[i + 1] - y[i]))
        / Math.sqrt(1 + left * left + right * right);
  }
}
