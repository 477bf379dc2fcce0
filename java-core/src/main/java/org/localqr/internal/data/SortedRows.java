package org.localqr.internal.data;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Usable rows in order of x. The order within tied x looks random, yet does not depend on the order
 * in which the rows were given. Nothing changes the arrays once they are here.
 *
 * @param weights the case weights, or null if all are 1
 * @param clusterTime null for rows that are taken to be independent
 */
public record SortedRows(
    double[] x, double[] y, double @Nullable [] weights, @Nullable ClusterTimeIndex clusterTime) {
  public SortedRows(double[] x, double[] y, double @Nullable [] weights) {
    this(x, y, weights, null);
  }

  public SortedRows withX(double[] other) {
    return new SortedRows(other, y, weights, clusterTime);
  }

  public SortedRows withY(double[] other) {
    return new SortedRows(x, other, weights, clusterTime);
  }

  public SortedRows withWeights(double[] other) {
    return new SortedRows(x, y, other, clusterTime);
  }

  /** Sorts the rows: the one copy that the core makes of the caller's data. */
  public static SortedRows of(CheckedRows rows, long seed, Job job) {
    return RowSorter.sort(rows, seed, job);
  }

  public int size() {
    return x.length;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public double lowest() {
    return x[0];
  }

  public double highest() {
    return x[x.length - 1];
  }

  public double range() {
    return highest() - lowest();
  }

  /**
   * The factor that makes the weights sum to Kish's effective number of rows. Tests use the scaled
   * weights, so that multiplying all weights by a constant changes nothing.
   */
  public double weightUnit() {
    if (weights == null) {
      return 1;
    }
    double largest = Arrays.stream(weights).max().orElse(1);
    double sum = 0;
    double squares = 0;
    for (double weight : weights) {
      sum += weight / largest;
      squares += Numbers.square(weight / largest);
    }
    return sum / squares / largest;
  }

  /**
   * How far a row lies off the line through the rows a lag to each side, in the size of its noise.
   */
  public double offLine(int row, int lag) {
    double run = x[row + lag] - x[row - lag];
    double right = run > 0 ? (x[row] - x[row - lag]) / run : 0.5;
    double left = 1 - right;
    return Math.abs(left * (y[row - lag] - y[row]) + right * (y[row + lag] - y[row]))
        / Math.sqrt(1 + left * left + right * right);
  }

  /** Some of the rows, in the order given. */
  public SortedRows select(int[] rows) {
    return new SortedRows(
        Numbers.at(x, rows),
        Numbers.at(y, rows),
        weights == null ? null : Numbers.tabulate(rows.length, i -> weight(rows[i])),
        clusterTime == null ? null : clusterTime.select(rows));
  }
}
