package org.localqr;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.query.TableText;

/** Named columns of equal length. Immutable. */
public final class Table {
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
    return TableText.of(columns, texts);
  }
}
