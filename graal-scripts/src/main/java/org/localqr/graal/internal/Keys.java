package org.localqr.graal.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;

/** Makes one column of labels of several, as R and Python do. */
final class Keys {
  private Keys() {}

  /** Replaces the entries {@code first}, {@code first + "2"} and so on by their combination. */
  static void combine(Map<String, Object> entries, String first) {
    List<@Nullable String[]> keys = new ArrayList<>();
    while (entries.remove(NamedColumns.numbered(first, keys.size())) instanceof String[] key) {
      keys.add(key);
    }
    if (keys.stream().map(key -> key.length).distinct().count() > 1) {
      throw new LqrException("the columns of by must have the same length");
    }
    if (!keys.isEmpty()) {
      @Nullable String[] labels = new String[keys.get(0).length];
      Arrays.setAll(labels, row -> keys.size() == 1 ? keys.get(0)[row] : joined(keys, row));
      entries.put(first, labels);
    }
  }

  private static @Nullable String joined(List<@Nullable String[]> keys, int row) {
    List<String> parts = new ArrayList<>();
    for (@Nullable String[] key : keys) {
      String part = key[row];
      if (part == null) {
        return null;
      }
      boolean isPlain = !part.contains(",") && !part.contains("\"");
      parts.add(isPlain ? part : '"' + part.replace("\"", "\"\"") + '"');
    }
    return String.join(", ", parts);
  }
}
