package org.localqr.spark;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.wire.Values;

/** How the response to a query becomes cells beside the rows at which it was asked. */
interface Answer extends Serializable {
  /** The data's columns, and then the answer's. */
  StructType after(StructType data);

  /**
   * The most values that any model's response has in a column, for each row; or 0 if it needs all
   * the rows of its group at once.
   */
  int size();

  /** For each of the asked rows, the cells of each row that it becomes. */
  IntFunction<List<List<@Nullable Object>>> read(
      Values request, Values response, @Nullable String warning, int rows);
}
