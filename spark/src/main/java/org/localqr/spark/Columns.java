package org.localqr.spark;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.localqr.LqrException;
import org.localqr.internal.data.Names;

/** Finds and names columns as Spark does, which by default is without regard to case. */
final class Columns {
  private Columns() {}

  private static List<StructField> matching(Dataset<Row> data, String name) {
    boolean exact =
        data.sparkSession().conf().get("spark.sql.caseSensitive").equalsIgnoreCase("true");
    return Arrays.stream(data.schema().fields())
        .filter(field -> exact ? field.name().equals(name) : field.name().equalsIgnoreCase(name))
        .toList();
  }

  static boolean has(Dataset<Row> data, String name) {
    return !matching(data, name).isEmpty();
  }

  /** The name as the data spell it, or unchanged if it is none of theirs. */
  static String spelling(Dataset<Row> data, String name) {
    return matching(data, name).stream().map(StructField::name).findFirst().orElse(name);
  }

  static StructField find(Dataset<Row> data, String name) {
    List<StructField> found = matching(data, name);
    if (found.size() > 1) {
      throw new LqrException(
          "there are " + found.size() + " columns named \"" + name + "\"; rename one");
    }
    if (found.isEmpty()) {
      throw new LqrException(Names.noColumn("the data frame", name, List.of(data.columns())));
    }
    return found.get(0);
  }

  static Column of(StructField field) {
    return functions.col("`" + field.name().replace("`", "``") + "`");
  }

  /** Helper columns, under names of their own. */
  static Stream<Column> numbered(Stream<Column> helpers) {
    AtomicInteger next = new AtomicInteger();
    return helpers.map(column -> column.as("localqr_" + next.getAndIncrement()));
  }

  /** The name for a column that is added to these, with a prefix if it is taken. */
  static String unused(StructType others, String name) {
    return Arrays.stream(others.fieldNames()).anyMatch(name::equalsIgnoreCase)
        ? unused(others, "lqr_" + name)
        : name;
  }

  static StructType with(StructType schema, List<String> names, DataType type) {
    StructType wider = schema;
    for (String name : names) {
      wider = wider.add(unused(wider, name), type);
    }
    return wider;
  }
}
