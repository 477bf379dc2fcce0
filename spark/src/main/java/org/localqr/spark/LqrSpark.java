package org.localqr.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.localqr.Extrapolation;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;

/**
 * Fits one model for each group of a DataFrame, in the executors' own JVMs. Both methods are lazy
 * transformations. A column that they add gets the prefix "lqr_" if its name is taken.
 */
public final class LqrSpark {
  private LqrSpark() {}

  /**
   * Returns the columns {@code by}, then {@code model} (the bytes of a saved fit, or null), {@code
   * n}, {@code problem} (why the group has no model) and {@code warnings}.
   *
   * @param options those of {@code lqr_fit}, as numbers, durations, texts or lists; "weights" and
   *     "time" name a column, "cluster" one or several, and "shape" may be a map by predictor
   */
  public static Dataset<Row> fit(
      Dataset<Row> data, List<String> by, List<String> x, String y, Map<String, ?> options) {
    if (by.isEmpty() || x.isEmpty()) {
      throw new LqrException("by and x must each name at least one column");
    }
    Map<String, NumberColumn> columns = new LinkedHashMap<>();
    IntStream.range(0, x.size())
        .forEach(
            axis ->
                columns.put(NamedColumns.numbered("x", axis), NumberColumn.of(data, x.get(axis))));
    columns.put("y", NumberColumn.of(data, y));
    for (String role : List.of("weights", "time")) {
      if (options.get(role) != null) {
        columns.put(role, NumberColumn.of(data, String.valueOf(options.get(role))));
      }
    }
    Object cluster = options.get("cluster");
    if (cluster != null) {
      columns.put(
          "cluster",
          NumberColumn.ofLabels(
              data, cluster instanceof List<?> several ? several : List.of(cluster)));
    }
    StructType keys = Keys.of(data, by);
    FitGroup work = new FitGroup(columns, List.of(keys.fieldNames()), options);
    Dataset<Row> narrow =
        data.select(
            numbered(
                    Stream.concat(
                        Arrays.stream(keys.fields())
                            .map(key -> Keys.converted(key, key.dataType())),
                        columns.values().stream().map(NumberColumn::values)))
                .toArray(Column[]::new));
    Layout layout =
        new Layout(
            Columns.unused(keys, "model"),
            List.of(keys.fieldNames()),
            columns.values().stream().limit(x.size()).map(NumberColumn::name).toList(),
            columns.values().stream().limit(x.size()).map(NumberColumn::kind).toList(),
            work.levels());
    StructType schema =
        keys.add(layout.modelColumn(), DataTypes.BinaryType)
            .add(Columns.unused(keys, "n"), DataTypes.LongType)
            .add(Columns.unused(keys, "problem"), DataTypes.StringType)
            .add(Columns.unused(keys, "warnings"), DataTypes.createArrayType(DataTypes.StringType));
    return Keys.grouped(narrow, keys, IntStream.range(0, by.size()).toArray())
        .mapGroups(work, Encoders.row(schema))
        .withMetadata(layout.modelColumn(), layout.metadata());
  }

  /**
   * Returns the rows of {@code data} with the column {@code estimate}: a number for one level, and
   * an array for several. It is null where a predictor is missing or the group has no model.
   */
  public static Dataset<Row> predict(Dataset<Row> models, Dataset<Row> data) {
    return predict(models, data, Extrapolation.CONSTANT);
  }

  /** The same, with a choice of what the curves do beyond their data. */
  public static Dataset<Row> predict(
      Dataset<Row> models, Dataset<Row> data, Extrapolation extrapolate) {
    Layout layout = Layout.of(models);
    StructType keys = Keys.of(models, layout.by());
    List<NumberColumn> x = layout.x().stream().map(name -> NumberColumn.of(data, name)).toList();
    layout.check(x);
    List<Column> helpers = new ArrayList<>();
    Column known = functions.lit(true);
    for (StructField key : keys.fields()) {
      StructField given = Columns.find(data, key.name());
      helpers.add(Keys.converted(given, key.dataType()));
      known = known.and(Keys.survives(given, key.dataType()));
    }
    helpers.add(known);
    x.forEach(column -> Collections.addAll(helpers, column.values(), column.recast(data)));
    Dataset<Row> wide =
        data.select(
            Stream.concat(Stream.of(functions.col("*")), numbered(helpers.stream()))
                .toArray(Column[]::new));
    int width = data.columns().length;
    PredictGroup work =
        new PredictGroup(
            models.schema().fieldIndex(layout.modelColumn()),
            width,
            width + keys.size(),
            x.stream().map(PredictGroup.Predictor::of).toList(),
            layout.levels() > 1,
            extrapolate);
    StructType schema =
        data.schema()
            .add(
                Columns.unused(data.schema(), "estimate"),
                layout.levels() > 1
                    ? DataTypes.createArrayType(DataTypes.DoubleType)
                    : DataTypes.DoubleType);
    return Keys.grouped(
            models,
            keys,
            Arrays.stream(keys.fieldNames()).mapToInt(models.schema()::fieldIndex).toArray())
        .cogroup(
            Keys.grouped(wide, keys, IntStream.range(width, width + keys.size()).toArray()),
            work,
            Encoders.row(schema));
  }

  private static Stream<Column> numbered(Stream<Column> helpers) {
    AtomicInteger next = new AtomicInteger();
    return helpers.map(column -> column.as("localqr_" + next.getAndIncrement()));
  }
}
