package org.localqr.spark;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.KeyValueGroupedDataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.RowOrdering;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.localqr.LqrException;

/** The columns that name a group. */
final class Keys {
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
   * Groups by some adjacent columns, which hold these keys. For a collated one, the rows gain a
   * last column that stands for it in the group's key.
   */
  static KeyValueGroupedDataset<Row, Row> grouped(Dataset<Row> rows, StructType keys, int first) {
    Dataset<Row> wide = rows;
    StructType compared = new StructType();
    int[] positions = new int[keys.size()];
    for (int i = 0; i < keys.size(); i++) {
      DataType type = keys.fields()[i].dataType();
      positions[i] = first + i;
      if (Collations.isCollated(type)) {
        positions[i] = wide.columns().length;
        Column bytes = Collations.comparable(wide, wide.schema().fields()[first + i]);
        wide = wide.select(functions.col("*"), bytes.as("localqr_key_" + i));
        type = wide.schema().fields()[positions[i]].dataType();
      }
      compared = compared.add("key_" + i, type);
    }
    return wide.groupByKey(
        (MapFunction<Row, Row>)
            row -> RowFactory.create(Arrays.stream(positions).mapToObj(row::get).toArray()),
        Encoders.row(compared.asNullable()));
  }
}
