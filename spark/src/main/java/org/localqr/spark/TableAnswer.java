package org.localqr.spark;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Numerals;
import org.localqr.internal.wire.Values;

/**
 * A table for which a model needs all the rows of its group at once.
 *
 * @param isPerRow whether each row gets its own part of the table. Else the first gets it all
 */
record TableAnswer(List<String> columns, boolean isPerRow) implements Answer {
  @Override
  public StructType after(StructType data) {
    StructType schema = data;
    for (String name : columns) {
      schema = Columns.with(schema, List.of(name), typeOf(name));
    }
    return schema;
  }

  private static DataType typeOf(String column) {
    return switch (column) {
      case "term", "hypothesis", "kind", "split" -> DataTypes.StringType;
      case "given" -> DataTypes.BooleanType;
      case "rows" -> DataTypes.LongType;
      default -> DataTypes.DoubleType;
    };
  }

  /** The rows of a response, with each cell in the type of its column. */
  List<List<@Nullable Object>> rows(Values response) {
    List<List<@Nullable Object>> rows = Tables.named(response, columns);
    for (List<@Nullable Object> row : rows) {
      for (int c = 0; c < row.size(); c++) {
        DataType type = typeOf(columns.get(c));
        if (row.get(c) instanceof Double number && !type.equals(DataTypes.DoubleType)) {
          row.set(
              c,
              type.equals(DataTypes.BooleanType)
                  ? (Object) (number == 1)
                  : type.equals(DataTypes.LongType)
                      ? (Object) number.longValue()
                      : Numerals.of(number));
        }
      }
    }
    return rows;
  }

  @Override
  public int size() {
    return 0;
  }

  @Override
  public IntFunction<List<List<@Nullable Object>>> read(
      Values request, Values response, @Nullable String warning, int rows) {
    List<List<@Nullable Object>> table = rows(response);
    return row ->
        isPerRow
            ? IntStream.range(0, table.size() / rows)
                .mapToObj(k -> table.get(k * rows + row))
                .toList()
            : row == 0 ? table : List.of();
  }
}
