package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The rows of some columns that have a missing value, and how many each column accounts for. */
public final class MissingValues {
  private static final int BLOCK = 1024;

  private final BitSet rows = new BitSet();
  private final List<Map.Entry<String, Integer>> counts = new ArrayList<>();

  public static MissingValues inPredictors(Dataset data) {
    MissingValues missing = new MissingValues();
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      missing.add(data.name(axis), data.predictor(axis).values());
    }
    return missing;
  }

  /** Those that cost their row, which with {@code keepsGaps} a missing predictor does not. */
  public static MissingValues in(Dataset data, boolean keepsGaps) {
    MissingValues missing = keepsGaps ? new MissingValues() : inPredictors(data);
    Arrays.stream(Role.values())
        .filter(data::has)
        .forEach(role -> missing.add(data.name(role), data.get(role).values()));
    return missing;
  }

  public void add(String name, Column column) {
    double[] block = new double[Math.min(BLOCK, column.size())];
    int count = 0;
    for (int from = 0; from < column.size(); from += BLOCK) {
      int length = Math.min(BLOCK, column.size() - from);
      column.read(from, block, length);
      for (int i = 0; i < length; i++) {
        if (Double.isNaN(block[i])) {
          rows.set(from + i);
          count++;
        }
      }
    }
    if (count > 0) {
      counts.add(Map.entry(name, count));
    }
  }

  /** The number of rows with a missing value in any column. */
  public int rows() {
    return rows.cardinality();
  }

  /** The columns, from the worst down, as in "age (12), income (3)". */
  public String columns() {
    return Names.listed(
        counts.stream()
            .sorted(Comparator.comparingInt(count -> -count.getValue()))
            .map(count -> Names.shown(count.getKey()) + " (" + count.getValue() + ")"));
  }
}
