package org.localqr.internal.query;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;

/**
 * A table, of which some columns stand for text.
 *
 * @param texts by the name of their column. A missing one is null
 */
public record Answer(NamedColumns table, Map<String, @Nullable String[]> texts) {
  /** With the names of any terms. */
  public static Answer of(NamedColumns table, Dataset data) {
    return new Answer(table, TermNames.of(data, table));
  }

  /** With the text that each number of a column stands for. */
  Answer with(String name, IntFunction<String> text) {
    Map<String, @Nullable String[]> more = new LinkedHashMap<>(texts);
    more.put(
        name,
        Arrays.stream(table.column(name))
            .mapToObj(code -> Double.isNaN(code) ? null : text.apply((int) code))
            .toArray(String[]::new));
    return new Answer(table, more);
  }
}
