package org.localqr;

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
import org.localqr.internal.data.Numbers;

/** Named columns of equal length. Immutable. */
public final class Table {
  private static final int SHOWN_ROWS = 20;
  private static final MathContext DIGITS = new MathContext(4);

  private final NamedColumns columns;

  private final Map<String, @Nullable String[]> texts;

  Table(NamedColumns columns) {
    this(columns, Map.of());
  }

  Table(NamedColumns columns, Map<String, @Nullable String[]> texts) {
    this.texts = texts;
    this.columns = columns;
  }

  /** The names of the columns, in order. */
  public List<String> names() {
    return columns.names();
  }

  /** A copy of one column. True and false are 1 and 0. */
  public double[] column(String name) {
    if (!names().contains(name)) {
      throw new LqrException("there is no column \"" + name + "\"; the columns are " + names());
    }
    return columns.column(name).clone();
  }

  /** The names that the numbers of the column "term" or "category" stand for; null for none. */
  public @Nullable String[] labels(String name) {
    @Nullable String[] labels = texts.get(name);
    if (labels == null) {
      throw new LqrException("there is no column of labels \"" + name + "\"");
    }
    return labels.clone();
  }

  /** The first rows, in aligned columns. */
  @Override
  public String toString() {
    int rows = names().isEmpty() ? 0 : columns.columns().get(0).length;
    int shown = Math.min(rows, SHOWN_ROWS);
    List<List<String>> padded = new ArrayList<>();
    for (String name : names()) {
      List<String> cells =
          Stream.concat(
                  Stream.of(name),
                  texts.containsKey(name)
                      ? Arrays.stream(labels(name), 0, shown)
                          .map(text -> Objects.toString(text, ""))
                      : Arrays.stream(columns.column(name), 0, shown).mapToObj(Table::rounded))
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
