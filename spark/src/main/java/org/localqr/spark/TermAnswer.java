package org.localqr.spark;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.query.Query;
import org.localqr.internal.wire.Values;

/** Each row becomes one for each term and level, {@code size} at most. */
record TermAnswer(int size) implements Answer {
  @Override
  public StructType after(StructType data) {
    return Tables.withTermColumns(data);
  }

  @Override
  public IntFunction<List<List<@Nullable Object>>> read(
      Values request, Values response, @Nullable String warning, int rows) {
    List<List<@Nullable Object>> table = Tables.named(response, Query.TERM_COLUMNS);
    return row ->
        IntStream.range(0, table.size() / rows).mapToObj(k -> table.get(k * rows + row)).toList();
  }
}
