package org.localqr.spark;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoder;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;

/** Puts queries at the rows of some data to a table of models. */
final class Queries {
  /** Models are broadcast up to this many bytes, if the driver has room for this many copies. */
  private static final long MOST_BROADCAST = 128 << 20;

  private static final int DRIVER_COPIES = 8;

  private final Models models;

  Queries(Models models) {
    this.models = models;
  }

  /** The rows of {@code data} with the answer, whose "estimate" becomes the first added column. */
  Dataset<Row> atRows(
      Dataset<Row> data,
      String operation,
      @Nullable String y,
      Map<String, ?> options,
      String... added) {
    Entries entries = new Entries(options);
    int size = models.mostValuesPerRow(operation, entries);
    Answer answer = new ValueAnswer(List.of(added), size, operation.equals("shortfall"));
    return ask(data, operation, y == null ? Map.of() : Map.of("at_y", y), null, entries, answer);
  }

  Dataset<Row> terms(Dataset<Row> data, Map<String, ?> options) {
    Entries entries = new Entries(options);
    return ask(
        data,
        "terms",
        Map.of(),
        null,
        entries,
        new TermAnswer(models.mostValuesPerRow("terms", entries)));
  }

  /** {@code responses} has the columns of y and of any marks, by their entries in a request. */
  Dataset<Row> ask(
      Dataset<Row> data,
      String operation,
      Map<String, String> responses,
      @Nullable String split,
      Entries entries,
      Answer answer) {
    Map<String, NumberColumn> x = new LinkedHashMap<>();
    // The terms of some predictors need no others.
    boolean isPartial =
        operation.equals("terms")
            && models.predictors().stream().anyMatch(name -> Columns.has(data, name));
    models.predictors().stream()
        .filter(name -> !isPartial || Columns.has(data, name))
        .forEach(name -> x.put(name, NumberColumn.ofPredictor(data, name)));
    models.layouts().forEach(layout -> layout.check(x));
    StructType keys = Keys.shared(models.keys(), data);
    List<Column> helpers = keysIn(data, keys);
    x.values().forEach(column -> Collections.addAll(helpers, column.values(), column.recast(data)));
    responses.values().forEach(name -> helpers.add(NumberColumn.of(data, name).values()));
    Dataset<Row> wide =
        data.select(
            Stream.concat(Stream.of(functions.col("*")), Columns.numbered(helpers.stream()))
                .toArray(Column[]::new));
    int width = data.columns().length;

    AskGroup work =
        new AskGroup(
            keys.size(),
            width,
            width + keys.size(),
            x.entrySet().stream()
                .map(each -> AskGroup.Predictor.of(each.getKey(), each.getValue()))
                .toList(),
            List.copyOf(responses.keySet()),
            split == null ? -1 : data.schema().fieldIndex(Columns.find(data, split).name()),
            operation,
            entries,
            answer,
            new HashSet<>());
    return Collations.restored(
        answered(
            Keys.withComparable(keyedModels(keys), keys, 0),
            Keys.withComparable(wide, keys, width),
            work,
            Encoders.row(answer.after(data.schema()))),
        data.schema());
  }

  /**
   * Small models go to the rows, which then stay where they are. Else the rows go to their models.
   */
  private static Dataset<Row> answered(
      Dataset<Row> keyed, Dataset<Row> rows, AskGroup work, Encoder<Row> answers) {
    SparkSession spark = rows.sparkSession();
    Dataset<Row> joined = keyed;
    int keys = work.modelColumn();
    if (work.answer().size() > 0
        && !keyed.isStreaming()
        && spark.sessionState().conf().autoBroadcastJoinThreshold() >= 0) {
      // Kept, so that they are not fitted once to be measured and again to be used.
      JavaRDD<Row> held = keyed.javaRDD().persist(StorageLevel.MEMORY_AND_DISK());
      long bytes =
          held.map(row -> row.isNullAt(keys) ? 0L : row.<byte[]>getAs(keys).length)
              .fold(0L, Long::sum);
      if (bytes <= Math.min(MOST_BROADCAST, Runtime.getRuntime().maxMemory() / DRIVER_COPIES)) {
        Map<Object, List<Row>> byKey =
            held.collect().stream()
                .collect(Collectors.groupingBy(row -> Keys.comparedIn(row, keys)));
        held.unpersist(false);
        return rows.mapPartitions(
            new AskPartition(
                JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(byKey), work),
            answers);
      }
      joined = spark.createDataFrame(held, keyed.schema());
    }
    if (rows.isStreaming()) {
      throw new LqrException(
          "a stream can only be asked row by row, of models that can be broadcast: under "
              + (MOST_BROADCAST >> 20)
              + " MiB, and an eighth of the driver's heap; fit with compact, or ask in foreachBatch");
    }
    int tasks = Keys.tasks(rows);
    return Keys.grouped(joined, keys, tasks)
        .cogroup(Keys.grouped(rows, keys, tasks), work, answers);
  }

  /** The keys, in the given types, and then the model. */
  private Dataset<Row> keyedModels(StructType keys) {
    Stream<Column> converted =
        Arrays.stream(keys.fields())
            .map(key -> Keys.converted(models.keys().apply(key.name()), key.dataType()));
    Column model = Columns.of(models.table().schema().fields()[models.modelColumn()]);
    return models
        .table()
        .select(
            Columns.numbered(Stream.concat(converted, Stream.of(model))).toArray(Column[]::new));
  }

  /** Each key in the models' type, and then whether all of them can be a model's. */
  private static List<Column> keysIn(Dataset<Row> data, StructType keys) {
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
