package org.localqr.internal.query;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.numeric.Numbers;

/** Prints the first rows of a table, in aligned columns. */
public final class TableText {
  private static final int SHOWN_ROWS = 20;
  private static final MathContext DIGITS = new MathContext(4);

  private TableText() {}

  /** A column that has {@code texts} shows those in place of its numbers. */
  public static String of(NamedColumns columns, Map<String, @Nullable String[]> texts) {
    int rows = columns.names().isEmpty() ? 0 : columns.columns().get(0).length;
    int shown = Math.min(rows, SHOWN_ROWS);
    List<List<String>> padded = new ArrayList<>();
    for (String name : columns.names()) {
      List<String> cells =
          Stream.concat(
                  Stream.of(name),
                  texts.containsKey(name)
                      ? Arrays.stream(texts.get(name), 0, shown)
                          .map(text -> Objects.toString(text, ""))
                      : Arrays.stream(columns.column(name), 0, shown).mapToObj(TableText::rounded))
              .toList();
      int width = cells.stream().mapToInt(String::length).max().orElse(0);
      padded.add(cells.stream().map(cell -> " ".repeat(width - cell.length()) + cell).toList());
    }
    return IntStream.rangeClosed(0, shown)
            .mapToObj(
                row -> String.join("  ", padded.stream().map(cells -> cells.get(row)).toList()))
            .collect(Collectors.joining("\n"))
        + (shown < rows ? "\n... of " + rows + " rows" : "");
  }

  private static String rounded(double value) {
    return Numbers.show(
        Double.isFinite(value) && value != Math.rint(value)
            ? new BigDecimal(value, DIGITS).doubleValue()
            : value);
  }
}
