package org.localqr;

import java.util.List;
import org.localqr.internal.data.Values;

/** Named columns of equal length. Immutable. */
public final class Table {
  private final Values columns;

  Table(Values columns) {
    this.columns = columns;
  }

  /** The names of the columns, in order. */
  public List<String> names() {
    return List.copyOf(columns.names());
  }

  /** A copy of one column. True and false are 1 and 0. */
  public double[] column(String name) {
    if (!columns.has(name)) {
      throw new LqrException("there is no column \"" + name + "\"; the columns are " + names());
    }
    return columns.numbers(name).clone();
  }
}
