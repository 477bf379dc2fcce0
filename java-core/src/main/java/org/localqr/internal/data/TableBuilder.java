package org.localqr.internal.data;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Collects rows of numbers into named columns. */
public final class TableBuilder {
  private final String[] names;
  private final DoubleStream.Builder[] columns;

  public TableBuilder(String... names) {
    this.names = names;
    columns = new DoubleStream.Builder[names.length];
    Arrays.setAll(columns, i -> DoubleStream.builder());
  }

  public void add(double... row) {
    for (int i = 0; i < columns.length; i++) {
      columns[i].add(row[i]);
    }
  }

  public Values build() {
    Values table = new Values();
    for (int i = 0; i < columns.length; i++) {
      table.put(names[i], columns[i].build().toArray());
    }
    return table;
  }
}
