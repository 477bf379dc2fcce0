package org.localqr.spark;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.KeyValueGroupedDataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.localqr.LqrException;
import org.localqr.internal.data.NamedColumns;

/**
 * Fits one model for each group of a DataFrame, in the executors' own JVMs. Both methods are lazy
 * transformations, and collect nothing on the driver.
 */
public final class LqrSpark {
  private static final String MODEL = "model";
  private static final String PREDICTORS_KEY = "localqr.x";
  private static final String BY_KEY = "localqr.by";
  private static final String LEVELS_KEY = "localqr.levels";

  private LqrSpark() {}

  /**
   * Returns the columns {@code by}, then {@code model} (the bytes of a saved fit, or null), {@code
   * n}, {@code problem} (why the group has no model) and {@code warnings}.
   *
   * @param options those of {@code lqr_fit}, as numbers, texts or lists of numbers; "weights" names
   *     a column
   */
  public static Dataset<Row> fit(
      Dataset<Row> data, List<String> by, List<String> x, String y, Map<String, ?> options) {
    if (by.isEmpty() || x.isEmpty()) {
      throw new LqrException("by and x must each name at least one column");
    }
    Map<String, String> columns = new LinkedHashMap<>();
    IntStream.range(0, x.size())
        .forEach(axis -> columns.put(NamedColumns.numbered("x", axis), x.get(axis)));
    columns.put("y", y);
    if (options.get("weights") != null) {
      columns.put("weights", String.valueOf(options.get("weights")));
    }
    FitGroup work = new FitGroup(columns, by.size(), options);
    Dataset<Row> narrow =
        data.select(
            Stream.concat(
                    by.stream().map(name -> named(data, name)),
                    columns.values().stream().map(name -> asNumbers(data, name)))
                .toArray(Column[]::new));
    StructType keys =
        new StructType(Arrays.copyOf(narrow.schema().fields(), by.size())).asNullable();
    Metadata about =
        new MetadataBuilder()
            .putStringArray(PREDICTORS_KEY, x.toArray(String[]::new))
            .putStringArray(BY_KEY, by.toArray(String[]::new))
            .putLong(LEVELS_KEY, work.levels())
            .build();
    StructType schema =
        keys.add(MODEL, DataTypes.BinaryType, true, about)
            .add("n", DataTypes.LongType)
            .add("problem", DataTypes.StringType)
            .add("warnings", DataTypes.createArrayType(DataTypes.StringType));
    requireDistinct(schema);
    return grouped(narrow, keys, IntStream.range(0, by.size()).toArray())
        .mapGroups(work, Encoders.row(schema))
        .withMetadata(MODEL, about);
  }

  /**
   * Returns the rows of {@code data} with the column {@code estimate}: a number for one level, and
   * an array for several. It is null where a predictor is missing or the group has no model.
   */
  public static Dataset<Row> predict(Dataset<Row> models, Dataset<Row> data) {
    Metadata about =
        Arrays.asList(models.columns()).contains(MODEL)
            ? models.schema().apply(MODEL).metadata()
            : Metadata.empty();
    if (!about.contains(BY_KEY)) {
      throw new LqrException("models must come from LqrSpark.fit");
    }
    String[] by = about.getStringArray(BY_KEY);
    String[] x = about.getStringArray(PREDICTORS_KEY);
    StructType keys =
        new StructType(Arrays.stream(by).map(models.schema()::apply).toArray(StructField[]::new))
            .asNullable();
    int width = data.columns().length;
    // The keys and the predictors, converted, follow the data's own columns.
    Stream<Column> helpers =
        Stream.concat(
            Arrays.stream(by).map(name -> named(data, name).cast(keys.apply(name).dataType())),
            Arrays.stream(x).map(name -> asNumbers(data, name)));
    AtomicInteger next = new AtomicInteger();
    Dataset<Row> wide =
        data.select(
            Stream.concat(
                    Stream.of(functions.col("*")),
                    helpers.map(column -> column.as("localqr_" + next.getAndIncrement())))
                .toArray(Column[]::new));
    boolean several = about.getLong(LEVELS_KEY) > 1;
    StructType schema =
        data.schema()
            .add(
                "estimate",
                several ? DataTypes.createArrayType(DataTypes.DoubleType) : DataTypes.DoubleType);
    requireDistinct(schema);
    return grouped(models, keys, Arrays.stream(by).mapToInt(models.schema()::fieldIndex).toArray())
        .cogroup(
            grouped(wide, keys, IntStream.range(width, width + by.length).toArray()),
            new PredictGroup(
                models.schema().fieldIndex(MODEL), width, width + by.length, x.length, several),
            Encoders.row(schema));
  }

  private static KeyValueGroupedDataset<Row, Row> grouped(
      Dataset<Row> rows, StructType keys, int[] positions) {
    return rows.groupByKey(
        (MapFunction<Row, Row>)
            row -> RowFactory.create(Arrays.stream(positions).mapToObj(row::get).toArray()),
        Encoders.row(keys));
  }

  private static void requireDistinct(StructType schema) {
    if (Arrays.stream(schema.fieldNames()).distinct().count() < schema.size()) {
      throw new LqrException(
          "the result would have two columns of the same name, among "
              + Arrays.toString(schema.fieldNames())
              + "; rename one");
    }
  }

  private static Column named(Dataset<Row> data, String name) {
    if (!Arrays.asList(data.columns()).contains(name)) {
      throw new LqrException(
          "there is no column \""
              + name
              + "\"; the columns are "
              + String.join(", ", data.columns()));
    }
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  /** Dates count in days and times in seconds, since 1970, as in the other hosts. */
  private static Column asNumbers(Dataset<Row> data, String name) {
    Column column = named(data, name);
    DataType type = data.schema().apply(name).dataType();
    if (type.equals(DataTypes.DateType)) {
      return functions.unix_date(column).cast(DataTypes.DoubleType);
    }
    if (!(type instanceof NumericType
        || type.equals(DataTypes.TimestampType)
        || type.equals(DataTypes.BooleanType))) {
      throw new LqrException(
          "the column \""
              + name
              + "\" must hold numbers or dates, but has type "
              + type.simpleString()
              + "; convert it first");
    }
    return column.cast(DataTypes.DoubleType);
  }
}
