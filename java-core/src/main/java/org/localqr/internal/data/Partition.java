package org.localqr.internal.data;

import java.util.Arrays;
import java.util.function.IntFunction;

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

  public int ungrouped() {
    return total - Arrays.stream(rows).mapToInt(ofGroup -> ofGroup.length).sum();
  }

  /** For each group, the entries with its rows of every column. */
  public IntFunction<Values> splitting(Values entries) {
    Values whole = entries.detached();
    for (String name : whole.names()) {
      if (!whole.isText(name) && whole.column(name).size() != total) {
        throw new Refusal(
            "by has "
                + total
                + " values and "
                + name
                + " has "
                + whole.column(name).size()
                + "; they must have the same length");
      }
    }
    return group -> {
      Values part = whole.copy();
      whole.names().stream()
          .filter(name -> !whole.isText(name))
          .forEach(
              name -> {
                double[] column = whole.numbers(name);
                part.put(name, Numbers.tabulate(rows[group].length, i -> column[rows[group][i]]));
              });
      return part;
    };
  }
}
