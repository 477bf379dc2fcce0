package org.localqr.internal.data;

import java.util.Arrays;

/** The rows of each group. */
public final class Partition {
  private final int[][] rows;
  private final int total;

  /** A code that is not the number of a group puts its row in none. */
  public Partition(double[] codes, int groups) {
    total = codes.length;
    int[] sizes = new int[groups];
    Arrays.stream(codes)
        .filter(code -> code >= 0 && code < groups)
        .forEach(code -> sizes[(int) code]++);
    rows = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row = codes.length - 1; row >= 0; row--) {
      if (codes[row] >= 0 && codes[row] < groups) {
        rows[(int) codes[row]][--sizes[(int) codes[row]]] = row;
      }
    }
  }

  public int[] rows(int group) {
    return rows[group];
  }

  /** The number of rows, in a group or not. */
  public int size() {
    return total;
  }

  public int ungrouped() {
    return total - Arrays.stream(rows).mapToInt(ofGroup -> ofGroup.length).sum();
  }
}
