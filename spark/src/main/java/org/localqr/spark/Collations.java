package org.localqr.spark;

import java.util.Collection;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.CollationKey;
import org.apache.spark.sql.catalyst.util.CollationFactory;
import org.apache.spark.sql.catalyst.util.UnsafeRowUtils;
import org.apache.spark.sql.classic.ExpressionUtils;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Under a collation such as UTF8_LCASE, texts that are spelt differently can be equal. */
final class Collations {
  private Collations() {}

  /** Whether a type holds such texts, at any depth. */
  static boolean isCollated(DataType type) {
    return !UnsafeRowUtils.isBinaryStable(type);
  }

  /** The name of a string type's collation, or "" if only equal spellings are equal. */
  static String nameOf(DataType type) {
    return type instanceof StringType text && isCollated(text) ? text.collationName() : "";
  }

  /** Spells a text as the first, in sorted order, of the known texts that equal it. */
  static UnaryOperator<String> speller(String collation, Collection<String> known) {
    if (collation.isEmpty()) {
      return UnaryOperator.identity();
    }
    Comparator<UTF8String> order =
        CollationFactory.fetchCollation(StringType.apply(collation).collationId()).comparator;
    Map<String, String> first = new TreeMap<>(Comparator.comparing(UTF8String::fromString, order));
    known.stream().sorted().forEach(text -> first.putIfAbsent(text, text));
    return text -> first.getOrDefault(text, text);
  }

  /** A column whose bytes are equal where the field's values are, as hashes and cogroups need. */
  static Column comparable(Dataset<Row> rows, StructField field) {
    if (!isCollated(field.dataType())) {
      return Columns.of(field);
    }
    Attribute values =
        rows.queryExecution().analyzed().output().apply(rows.schema().fieldIndex(field.name()));
    return ExpressionUtils.column(CollationKey.injectCollationKey(values));
  }

  /**
   * Gives the first columns of some rows their collations again, which Spark's encoder of rows
   * drops.
   */
  static Dataset<Row> restored(Dataset<Row> rows, StructType first) {
    if (!isCollated(first)) {
      return rows;
    }
    // Columns go by position here, as two may have one name.
    StructField[] fields = rows.schema().fields();
    return rows.toDF(
            IntStream.range(0, fields.length).mapToObj(i -> "c" + i).toArray(String[]::new))
        .select(
            IntStream.range(0, fields.length)
                .mapToObj(
                    i ->
                        functions
                            .col("c" + i)
                            .cast((i < first.size() ? first.fields() : fields)[i].dataType())
                            .as(fields[i].name(), fields[i].metadata()))
                .toArray(Column[]::new));
  }
}
