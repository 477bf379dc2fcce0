package org.localqr.spark;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.KeyValueGroupedDataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import scala.jdk.javaapi.CollectionConverters;

/** The columns that name a group. */
final class Keys {
  private static final String COMPARED = "localqr_key_";

  /** Groups are dealt out by a hash, so with fewer tasks some cores would get none. */
  private static final int TASKS_PER_CORE = 4;

  /** The rows of about a second's fits. */
  private static final double TASK_BYTES = 1 << 20;

  private Keys() {}

  static StructType of(Dataset<Row> data, List<String> names) {
    StructType keys =
        new StructType(
            names.stream().map(name -> Columns.find(data, name)).toArray(StructField[]::new));
    if (Arrays.stream(keys.fieldNames()).distinct().count() < keys.size()) {
      throw new LqrException("by names a column twice: " + String.join(", ", names));
    }
    for (StructField key : keys.fields()) {
      if (!RowOrdering.isOrderable(key.dataType())) {
        throw new LqrException(
            "the column \""
                + key.name()
                + "\" has type "
                + key.dataType().simpleString()
                + ", which cannot name a group");
      }
    }
    return keys.asNullable();
  }

  /** A key in the type of the models' key, or null if it has no such value. */
  static Column converted(StructField given, DataType type) {
    Column column = Columns.of(given);
    if (!Cast.canTryCast(given.dataType(), type)) {
      throw new LqrException(
          "the column \""
              + given.name()
              + "\" has type "
              + given.dataType().simpleString()
              + ", but the models' has "
              + type.simpleString());
    }
    Column cast = given.dataType().equals(type) ? column : column.try_cast(type);
    // Adding zero makes one key of 0 and -0.
    return type.equals(DataTypes.DoubleType) || type.equals(DataTypes.FloatType)
        ? cast.plus(functions.lit(0).cast(type))
        : cast;
  }

  /** Whether the conversion keeps a key: 1.7 is not 1, and "new" is not null. */
  static Column survives(StructField given, DataType type) {
    Column column = Columns.of(given);
    Column cast = converted(given, type);
    boolean isText = given.dataType() instanceof StringType || type instanceof StringType;
    return isText || given.dataType().equals(type) || !Cast.canTryCast(type, given.dataType())
        ? column.isNull().or(cast.isNotNull())
        : cast.try_cast(given.dataType()).eqNullSafe(column);
  }

  /** The types in which keys are compared. A plain string takes the collation of the data's key. */
  static StructType shared(StructType keys, Dataset<Row> data) {
    StructType shared = new StructType();
    for (StructField key : keys.fields()) {
      DataType given = Columns.find(data, key.name()).dataType();
      boolean yields =
          key.dataType().equals(DataTypes.StringType) && !Collations.nameOf(given).isEmpty();
      shared = shared.add(key.name(), yields ? given : key.dataType());
    }
    return shared;
  }

  /**
   * The rows with further columns, whose values are equal where the keys in some adjacent ones are.
   */
  static Dataset<Row> withComparable(Dataset<Row> rows, StructType keys, int first) {
    Stream<Column> comparable =
        IntStream.range(0, keys.size())
            .mapToObj(
                i ->
                    Collations.comparable(rows, rows.schema().fields()[first + i])
                        .as(COMPARED + i));
    return rows.select(
        Stream.concat(Stream.of(functions.col("*")), comparable).toArray(Column[]::new));
  }

  /** The last columns of a row from {@link #withComparable}, as the key of a map. */
  static Object comparedIn(Row row, int keys) {
    return IntStream.range(row.size() - keys, row.size())
        .mapToObj(i -> byValue(row.get(i)))
        .toList();
  }

  private static @Nullable Object byValue(@Nullable Object cell) {
    if (cell instanceof Row struct) {
      return comparedIn(struct, struct.size());
    }
    if (cell instanceof scala.collection.Seq<?> array) {
      return CollectionConverters.asJava(array).stream().map(Keys::byValue).toList();
    }
    return cell instanceof byte[] bytes ? new String(bytes, StandardCharsets.ISO_8859_1) : cell;
  }

  /**
   * Groups rows from {@link #withComparable}. The number of tasks is given, as Spark would else
   * merge them by their bytes, which say nothing of the work.
   */
  static KeyValueGroupedDataset<Row, Row> grouped(Dataset<Row> rows, int keys, int tasks) {
    Column[] compared =
        IntStream.range(0, keys).mapToObj(i -> functions.col(COMPARED + i)).toArray(Column[]::new);
    return rows.repartition(tasks, compared)
        .groupBy(compared)
        .as(Encoders.row(rows.select(compared).schema().asNullable()), Encoders.row(rows.schema()));
  }

  /**
   * Enough to keep every core busy, and up to Spark's number for a shuffle if the rows are many.
   */
  static int tasks(Dataset<Row> rows) {
    int ofShuffle = rows.sparkSession().sessionState().conf().numShufflePartitions();
    double bytes =
        rows.isStreaming()
            ? 0
            : rows.queryExecution().optimizedPlan().stats().sizeInBytes().toDouble();
    return (int)
        Math.max(
            TASKS_PER_CORE * rows.sparkSession().sparkContext().defaultParallelism(),
            Math.min(ofShuffle, bytes / TASK_BYTES));
  }
}
