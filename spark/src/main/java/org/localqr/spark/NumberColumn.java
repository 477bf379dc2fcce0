package org.localqr.spark;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Categories;
import org.localqr.internal.data.Kind;

/**
 * A column as doubles: dates in days and times in seconds since 1970, as in the other hosts. A
 * predictor that holds categories stays text, and each group numbers its own.
 *
 * @param zone of a timestamp. Dates and timestamps without a zone have none, and count on the clock
 * @param collation of categories, as from {@link Collations#nameOf}
 */
record NumberColumn(String name, Kind kind, String zone, String collation, Column values) {
  /** Ends the name of the entry in which a model keeps the collation of a predictor. */
  static final String COLLATION = "_collation";

  /** This many cells decide whether text is numbers. */
  private static final int SAMPLE = 10_000;

  NumberColumn(String name, Kind kind, String zone, Column values) {
    this(name, kind, zone, "", values);
  }

  static NumberColumn ofPredictor(Dataset<Row> data, String name) {
    StructField field = Columns.find(data, name);
    return field.dataType() instanceof StringType
        ? new NumberColumn(
            field.name(), Kind.TEXT, "", Collations.nameOf(field.dataType()), Columns.of(field))
        : of(data, name);
  }

  /** The same for a fit, where numbers that were read as text should fail here and not by group. */
  static NumberColumn ofCheckedPredictor(Dataset<Row> data, String name) {
    NumberColumn column = ofPredictor(data, name);
    boolean areNumbers =
        column.kind == Kind.TEXT
            && !data.isStreaming()
            && Categories.areNumbers(
                data
                    .select(column.values)
                    .where(column.values.isNotNull())
                    .takeAsList(SAMPLE)
                    .stream()
                    .map(row -> row.getString(0))
                    .toArray(String[]::new));
    if (areNumbers) {
      throw new LqrException(
          "the column \""
              + column.name
              + "\" holds numbers as text"
              + firstText(data, column.values)
              + "; convert it to numbers, or if they are categories, to labels with a letter");
    }
    return column;
  }

  static NumberColumn of(Dataset<Row> data, String name) {
    StructField field = Columns.find(data, name);
    Column column = Columns.of(field);
    DataType type = field.dataType();
    if (type.equals(DataTypes.DateType)) {
      return new NumberColumn(field.name(), Kind.DATE, "", doubles(functions.unix_date(column)));
    } else if (type.equals(DataTypes.TimestampType)) {
      String zone = data.sparkSession().conf().get("spark.sql.session.timeZone");
      // Other hosts do not read every form of offset.
      return new NumberColumn(
          field.name(),
          Kind.TIME,
          ZoneId.getAvailableZoneIds().contains(zone) ? zone : "UTC",
          doubles(column));
    } else if (type.equals(DataTypes.TimestampNTZType)) {
      return new NumberColumn(field.name(), Kind.TIME, "", onTheClock(column));
    } else if (type instanceof DayTimeIntervalType) {
      return new NumberColumn(field.name(), Kind.DURATION, "", seconds(column));
    } else if (type instanceof NumericType
        || type.equals(DataTypes.BooleanType)
        || type.equals(DataTypes.NullType)) {
      return new NumberColumn(field.name(), Kind.NUMBER, "", doubles(column));
    }
    throw new LqrException(
        "the column \""
            + field.name()
            + "\" must hold numbers or dates, but has type "
            + type.simpleString()
            + (type instanceof StringType && !data.isStreaming() ? firstText(data, column) : "")
            + "; convert it first");
  }

  /** Equal labels get equal numbers: 52 bits of a hash, which a double holds exactly. */
  static NumberColumn ofLabels(Dataset<Row> data, List<?> names) {
    List<Column> parts = new ArrayList<>();
    Column isKnown = functions.lit(true);
    for (Object name : names) {
      StructField field = Columns.find(data, String.valueOf(name));
      Column part = Columns.of(field);
      parts.add(Collations.comparable(data, field));
      isKnown =
          isKnown.and(
              field.dataType() instanceof NumericType
                  ? functions.not(functions.isnan(part)).and(part.isNotNull())
                  : part.isNotNull());
    }
    if (parts.isEmpty()) {
      throw new LqrException("cluster must name at least one column");
    }
    Column hash = functions.shiftright(functions.xxhash64(parts.toArray(Column[]::new)), 12);
    return new NumberColumn("cluster", Kind.NUMBER, "", functions.when(isKnown, doubles(hash)));
  }

  private static String firstText(Dataset<Row> data, Column column) {
    List<Row> found =
        data.where(column.isNotNull().and(column.try_cast(DataTypes.DoubleType).isNull()))
            .select(column)
            .takeAsList(1);
    return found.isEmpty() ? "" : ", with values such as \"" + found.get(0).get(0) + "\"";
  }

  /**
   * The same moments in seconds as Spark would cast them, in the session's zone: on the clock if
   * this column has a zone, and as instants if it has none.
   */
  Column recast(Dataset<Row> data) {
    Column column = Columns.of(Columns.find(data, name));
    return !kind.isMoment()
        ? values
        : zone.isEmpty()
            ? doubles(column.cast(DataTypes.TimestampType))
            : onTheClock(column.cast(DataTypes.TimestampNTZType));
  }

  private static Column onTheClock(Column withoutZone) {
    return seconds(withoutZone.minus(functions.expr("TIMESTAMP_NTZ '1970-01-01 00:00:00'")));
  }

  private static Column seconds(Column interval) {
    return doubles(interval.cast("interval second").cast("decimal(20, 6)"));
  }

  private static Column doubles(Column column) {
    return column.cast(DataTypes.DoubleType);
  }

  /** What a saved fit says of this column. */
  Map<String, String> describe(String role) {
    Map<String, String> texts = new TreeMap<>(Map.of(role + "_name", name));
    if (role.startsWith("x")) {
      texts.put(role + "_kind", Argument.label(kind));
      texts.put(role + "_zone", zone);
    }
    if (!collation.isEmpty()) {
      texts.put(role + COLLATION, collation);
    }
    return texts;
  }
}
