package org.localqr;

import java.util.List;
import org.localqr.internal.data.NamedColumns;

/** Named columns of equal length. Immutable. */
public final class Table {
  private final NamedColumns columns;

  Table(NamedColumns columns) {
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
}
