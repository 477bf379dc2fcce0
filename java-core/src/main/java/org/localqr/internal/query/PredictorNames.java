package org.localqr.internal.query;

import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;

/**
 * A table calls several predictors x, x2 and so on, and repeats them last under their own names. If
 * the user named a later one x, that column is theirs.
 */
public final class PredictorNames {
  private PredictorNames() {}

  public static NamedColumns added(NamedColumns table, Dataset data) {
    NamedColumns wider = table;
    for (int axis : repeated(table, data)) {
      wider = wider.without(data.name(axis));
      wider = wider.with(data.name(axis), table.column(NamedColumns.numbered("x", axis)));
    }
    return wider;
  }

  /** The texts of the added columns that hold categories. A missing text is null. */
  public static Map<String, @Nullable String[]> labels(NamedColumns table, Dataset data) {
    Map<String, @Nullable String[]> texts = new LinkedHashMap<>();
    for (int axis : repeated(table, data)) {
      Variable x = data.predictor(axis);
      if (x.isCategorical()) {
        double[] codes = table.column(NamedColumns.numbered("x", axis));
        @Nullable String[] labels = new String[codes.length];
        Arrays.setAll(labels, row -> x.label(codes[row]));
        texts.put(data.name(axis), labels);
      }
    }
    return texts;
  }

  /** Any other name that the table already has is left out. */
  private static int[] repeated(NamedColumns table, Dataset data) {
    Set<String> taken = new HashSet<>(table.names());
    if (!data.name(0).equals("x")) {
      taken.remove("x");
    }
    return IntStream.range(0, taken.contains("x2") ? data.predictors().size() : 0)
        .filter(axis -> data.predictor(axis).name() != null && taken.add(data.name(axis)))
        .toArray();
  }
}
