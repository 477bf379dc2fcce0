package org.localqr.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.wire.Values;

/**
 * Columns that hold a number for each row, or an array if any model gives several.
 *
 * @param names the first is that of the response's "estimate"
 * @param showsWarning whether a last column has the query's warning
 */
record ValueAnswer(List<String> names, int size, boolean showsWarning) implements Answer {
  @Override
  public StructType after(StructType data) {
    DataType type =
        size > 1 ? DataTypes.createArrayType(DataTypes.DoubleType) : DataTypes.DoubleType;
    StructType answered = Columns.with(data, names, type);
    return showsWarning
        ? Columns.with(answered, List.of("warning"), DataTypes.StringType)
        : answered;
  }

  @Override
  public IntFunction<List<List<@Nullable Object>>> read(
      Values request, Values response, @Nullable String warning, int rows) {
    List<double[]> columns =
        IntStream.range(0, names.size())
            .mapToObj(c -> response.numbers(c == 0 ? "estimate" : names.get(c)))
            .toList();
    return row -> {
      List<@Nullable Object> cells = new ArrayList<>();
      columns.forEach(column -> cells.add(cell(column, row, rows)));
      if (showsWarning) {
        cells.add(warning);
      }
      return List.of(cells);
    };
  }

  private @Nullable Object cell(double[] column, int row, int rows) {
    if (column.length == 0 || Double.isNaN(column[row])) {
      return null;
    }
    Double[] values =
        IntStream.range(0, column.length / rows)
            .mapToObj(k -> column[k * rows + row])
            .toArray(Double[]::new);
    return size > 1 ? values : values[0];
  }
}
