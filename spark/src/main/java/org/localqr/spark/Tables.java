package org.localqr.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.query.Query;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.TermLabels;
import org.localqr.internal.wire.Values;
import org.slf4j.LoggerFactory;

/** The tables that describe each model of a table of them, without other data. */
final class Tables {
  private static final StructType RANKED =
      new StructType().add("term", DataTypes.StringType).add("explained", DataTypes.DoubleType);

  private final Models models;
  private final StructType keys;

  /** The rows for one saved fit, without their keys. */
  private interface Describer extends Serializable {
    List<List<@Nullable Object>> rows(Values request);
  }

  Tables(Models models) {
    this.models = models;
    keys = this.models.keys();
  }

  Dataset<Row> summary(Map<String, ?> options) {
    Entries entries = new Entries(options);
    boolean hasTests =
        entries.request().has("option.tests") && entries.request().get("option.tests").flag();
    StructType ranked = hasTests ? RANKED.add("p_value", DataTypes.DoubleType) : RANKED;
    boolean hasTerms =
        hasTests || models.layouts().stream().anyMatch(layout -> layout.settings().has("additive"));
    StructType numbers = Columns.with(keys, Query.SUMMARY_COLUMNS, DataTypes.DoubleType);
    StructType plain = Columns.with(numbers, List.of("note"), DataTypes.StringType);
    return describe(
        hasTerms ? Columns.with(plain, List.of("terms"), DataTypes.createArrayType(ranked)) : plain,
        entries,
        request -> summarised(request, hasTerms, ranked));
  }

  private static List<List<@Nullable Object>> summarised(
      Values request, boolean hasTerms, StructType ofTerms) {
    Values table = Operations.run("summary", request.without("option.tests"), new Monitor());
    List<List<@Nullable Object>> rows = cells(table, Query.SUMMARY_COLUMNS, Map.of());
    rows.forEach(row -> row.add(table.has("note") ? table.text("note") : null));
    if (request.has("fit.additive") || ofTerms.size() > RANKED.size()) {
      Row[] ranked =
          asked(request, "ranking", List.of(ofTerms.fieldNames())).stream()
              .map(row -> RowFactory.create(row.toArray()))
              .toArray(Row[]::new);
      rows.forEach(row -> row.add(ranked));
    } else if (hasTerms) {
      rows.forEach(row -> row.add(null));
    }
    return rows;
  }

  Dataset<Row> terms(Map<String, ?> options) {
    Entries entries = new Entries(options);
    models.mostValuesPerRow("terms", entries);
    return describe(
        withTermColumns(keys), entries, request -> asked(request, "terms", Query.TERM_COLUMNS));
  }

  /** The keys of each model, with the table that it gives. */
  Dataset<Row> table(String operation, Entries options, TableAnswer answer) {
    return describe(
        answer.after(keys), options, request -> answer.rows(logged(operation, request)));
  }

  /** The response, whose warnings go to the log. */
  static Values logged(String operation, Values request) {
    Monitor monitor = new Monitor();
    Values response = Operations.run(operation, request, monitor);
    monitor.warnings().values().forEach(LoggerFactory.getLogger(LqrSpark.class)::warn);
    return response;
  }

  static StructType withTermColumns(StructType others) {
    StructType schema = others;
    for (String name : Query.TERM_COLUMNS) {
      boolean isText = name.equals("term") || name.startsWith("category");
      schema =
          Columns.with(schema, List.of(name), isText ? DataTypes.StringType : DataTypes.DoubleType);
    }
    return schema;
  }

  private static List<List<@Nullable Object>> asked(
      Values request, String operation, List<String> columns) {
    return named(Operations.run(operation, request, new Monitor()), columns);
  }

  /** The rows of a table of terms, with the names of terms and categories for their numbers. */
  static List<List<@Nullable Object>> named(Values table, List<String> columns) {
    return cells(table, columns, TermLabels.read(table));
  }

  /** A cell is null where its number is missing, or its whole column. */
  private static List<List<@Nullable Object>> cells(
      Values table, List<String> columns, Map<String, @Nullable String[]> texts) {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (int i = 0;
        i < table.column(columns.stream().filter(table::has).findFirst().orElseThrow()).size();
        i++) {
      List<@Nullable Object> row = new ArrayList<>();
      for (String name : columns) {
        @Nullable String[] labels = texts.get(name);
        double number = table.has(name) ? table.numbers(name)[i] : Double.NaN;
        row.add(labels != null ? labels[i] : Double.isNaN(number) ? null : (Object) number);
      }
      rows.add(row);
    }
    return rows;
  }

  private Dataset<Row> describe(StructType schema, Entries options, Describer describer) {
    Describe work = new Describe(models.keyColumns(), models.modelColumn(), options, describer);
    return Collations.restored(models.table().flatMap(work, Encoders.row(schema)), keys);
  }

  private record Describe(int[] keyColumns, int modelColumn, Entries options, Describer describer)
      implements FlatMapFunction<Row, Row> {
    @Override
    public Iterator<Row> call(Row group) {
      return Tasks.run(() -> rows(group));
    }

    private Iterator<Row> rows(Row group) {
      if (group.isNullAt(modelColumn)) {
        return Collections.emptyIterator();
      }
      Values request =
          SavedFiles.read(group.<byte[]>getAs(modelColumn)).putAll("", options.request());
      return describer.rows(request).stream()
          .map(
              cells ->
                  Stream.concat(Arrays.stream(keyColumns).mapToObj(group::get), cells.stream()))
          .map(cells -> RowFactory.create(cells.toArray()))
          .iterator();
    }
  }
}
