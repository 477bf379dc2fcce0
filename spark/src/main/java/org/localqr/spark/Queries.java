package org.localqr.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Puts queries at the rows of some data to a table of models. */
final class Queries {
  private final Dataset<Row> models;
  private final Layout layout;
  private final StructType keys;
  private final int[] keyColumns;
  private final int modelColumn;

  Queries(Dataset<Row> models) {
    this.models = models;
    layout = Layout.of(models);
    keys = Keys.of(models, layout.by());
    keyColumns = Arrays.stream(keys.fieldNames()).mapToInt(models.schema()::fieldIndex).toArray();
    modelColumn = models.schema().fieldIndex(layout.modelColumn());
  }

  /** The rows of {@code data} with the answer, whose "estimate" becomes the first added column. */
  Dataset<Row> atRows(
      Dataset<Row> data,
      String operation,
      @Nullable String y,
      Map<String, ?> options,
      String... added) {
    Entries entries = new Entries(options);
    int size = layout.valuesPerRow(operation, entries);
    Answer answer = new ValueAnswer(List.of(added), size, operation.equals("shortfall"));
    return ask(data, operation, y, entries, answer);
  }

  Dataset<Row> terms(Dataset<Row> data, Map<String, ?> options) {
    Entries entries = new Entries(options);
    return ask(data, "terms", null, entries, new TermAnswer(layout.valuesPerRow("terms", entries)));
  }

  private Dataset<Row> ask(
      Dataset<Row> data, String operation, @Nullable String y, Entries entries, Answer answer) {
    List<NumberColumn> x =
        layout.x().stream().map(name -> NumberColumn.ofPredictor(data, name)).toList();
    layout.check(x);
    List<Column> helpers = keysIn(data);
    x.forEach(column -> Collections.addAll(helpers, column.values(), column.recast(data)));
    if (y != null) {
      helpers.add(NumberColumn.of(data, y).values());
    }
    Dataset<Row> wide =
        data.select(
            Stream.concat(Stream.of(functions.col("*")), Columns.numbered(helpers.stream()))
                .toArray(Column[]::new));
    int width = data.columns().length;

    AskGroup work =
        new AskGroup(
            modelColumn,
            width,
            width + keys.size(),
            x.stream().map(AskGroup.Predictor::of).toList(),
            operation,
            entries,
            answer,
            new HashSet<>());
    return Keys.grouped(models, keys, keyColumns)
        .cogroup(
            Keys.grouped(wide, keys, IntStream.range(width, width + keys.size()).toArray()),
            work,
            Encoders.row(answer.after(data.schema())));
  }

  /** Each key in the models' type, and then whether all of them can be a model's. */
  private List<Column> keysIn(Dataset<Row> data) {
    List<Column> helpers = new ArrayList<>();
    Column known = functions.lit(true);
    for (StructField key : keys.fields()) {
      StructField given = Columns.find(data, key.name());
      helpers.add(Keys.converted(given, key.dataType()));
      known = known.and(Keys.survives(given, key.dataType()));
    }
    helpers.add(known);
    return helpers;
  }
}
