package org.localqr.internal.data;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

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

  /** One label for each row, from several columns: the parts are joined as in CSV. */
  public static @Nullable String[] combined(String role, List<@Nullable String[]> keys) {
    if (keys.stream().map(key -> key.length).distinct().count() != 1) {
      throw new Refusal(
          keys.isEmpty()
              ? role + " has no column"
              : "the columns of " + role + " must have the same length");
    }
    @Nullable String[] labels = new String[keys.get(0).length];
    Arrays.setAll(labels, row -> keys.size() == 1 ? keys.get(0)[row] : joined(keys, row));
    return labels;
  }

  private static @Nullable String joined(List<@Nullable String[]> keys, int row) {
    StringJoiner parts = new StringJoiner(", ");
    for (@Nullable String[] key : keys) {
      String part = key[row];
      if (part == null) {
        return null;
      }
      boolean isPlain = !part.contains(",") && !part.contains("\"");
      parts.add(isPlain ? part : '"' + part.replace("\"", "\"\"") + '"');
    }
    return parts.toString();
  }

  /** The distinct labels of some rows, in order; null is a missing one. */
  public static List<String> labels(@Nullable String[] ofRows) {
    return Arrays.stream(ofRows).filter(Objects::nonNull).distinct().sorted().toList();
  }

  /** The number of each row's label: NaN if it is missing, and -1 if it is not among the labels. */
  public static double[] codes(@Nullable String[] ofRows, List<String> labels) {
    Map<String, Integer> numbers = new HashMap<>();
    labels.forEach(label -> numbers.put(label, numbers.size()));
    return Numbers.tabulate(
        ofRows.length,
        row -> ofRows[row] == null ? Double.NaN : numbers.getOrDefault(ofRows[row], -1));
  }

  /** The numbers of some labels as their numbers among other labels, as from {@link #codes}. */
  public static double[] renumbered(double[] codes, List<String> labels, List<String> others) {
    double[] numbers = codes(labels.toArray(String[]::new), others);
    return Arrays.stream(codes)
        .map(code -> code >= 0 && code < numbers.length ? numbers[(int) code] : Double.NaN)
        .toArray();
  }
}
