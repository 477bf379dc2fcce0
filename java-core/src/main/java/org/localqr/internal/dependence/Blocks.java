package org.localqr.internal.dependence;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;

/**
 * The rows in blocks: those of one cluster within a stretch of time, or all of the cluster. Long
 * enough blocks are nearly independent of each other.
 */
public final class Blocks {
  private final int[] order;

  /** Block s has the rows from {@code order[starts[s]]} up to {@code order[starts[s + 1]]}. */
  private final int[] starts;

  /** Rows this close in the order of x meet in a typical window. */
  private final int reach;

  private int @Nullable [] ofRows;
  private double @Nullable [] partnerCounts;

  Blocks(int[] order, int[] starts, int reach) {
    this.order = order;
    this.starts = starts;
    this.reach = reach;
  }

  int count() {
    return starts.length - 1;
  }

  public int size(int block) {
    return starts[block + 1] - starts[block];
  }

  /** The size of the block of a typical row. */
  double typicalSize() {
    double squares = 0;
    for (int block = 0; block < count(); block++) {
      squares += Numbers.square(size(block));
    }
    return squares / order.length;
  }

  public synchronized int[] ofRows() {
    if (ofRows == null) {
      ofRows = new int[order.length];
      for (int block = 0; block < count(); block++) {
        for (int i = starts[block]; i < starts[block + 1]; i++) {
          ofRows[order[i]] = block;
        }
      }
    }
    return ofRows;
  }

  /** For each row, how many others of its block are near it. */
  public synchronized double[] partnerCounts() {
    if (partnerCounts == null) {
      partnerCounts = partners(Numbers.tabulate(order.length, row -> 1));
    }
    return partnerCounts;
  }

  /** The sum of the squares of each block's total. */
  double squaredTotals(double[] scores) {
    double squares = 0;
    for (int block = 0; block < count(); block++) {
      double total = 0;
      for (int i = starts[block]; i < starts[block + 1]; i++) {
        total += scores[order[i]];
      }
      squares += total * total;
    }
    return squares;
  }

  /** For each row, the total over the other rows of its block that are near it. */
  double[] partners(double[] scores) {
    int[] blocks = ofRows();
    double[] within = new double[count()];
    double[] totals = new double[scores.length];
    for (int row = -reach; row < scores.length; row++) {
      if (row + reach < scores.length) {
        within[blocks[row + reach]] += scores[row + reach];
      }
      if (row > reach) {
        within[blocks[row - reach - 1]] -= scores[row - reach - 1];
      }
      if (row >= 0) {
        totals[row] = within[blocks[row]] - scores[row];
      }
    }
    return totals;
  }

  /** How many blocks of equal size the blocks of some rows are worth (Kish 1965). */
  public static double effectiveCount(int[] ofRows) {
    double[] sizes = new double[Arrays.stream(ofRows).max().orElse(0) + 1];
    Arrays.stream(ofRows).forEach(block -> sizes[block]++);
    return Numbers.square(ofRows.length) / Numbers.dot(sizes, sizes);
  }
}
