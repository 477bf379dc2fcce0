package org.localqr.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.CoGroupFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;
import org.slf4j.LoggerFactory;

/**
 * Puts a query at the rows of one group, a batch at a time.
 *
 * @param width the number of the data's own columns, which come first
 * @param knownColumn says whether the row's key can be a model's. Two columns follow for each
 *     predictor: its values, and those of {@link NumberColumn#recast}. After them may come y
 * @param answers the columns of the answer, each of which has {@code size} values for a row
 * @param showsWarning whether a last column has the query's warning. The log gets every kind once
 */
record AskGroup(
    int modelColumn,
    int width,
    int knownColumn,
    List<Predictor> predictors,
    String operation,
    Entries options,
    List<String> answers,
    int size,
    boolean showsWarning,
    Set<String> logged)
    implements CoGroupFunction<Row, Row, Row, Row> {
  private static final int BATCH = 65_536;

  record Predictor(Kind kind, boolean hasZone) implements Serializable {
    static Predictor of(NumberColumn column) {
      return new Predictor(column.kind(), !column.zone().isEmpty());
    }
  }

  @Override
  public Iterator<Row> call(Row key, Iterator<Row> models, Iterator<Row> rows) {
    byte[] bytes = models.hasNext() && rows.hasNext() ? models.next().getAs(modelColumn) : null;
    if (bytes != null && models.hasNext()) {
      throw new LqrException("models has several rows for the group " + key + "; keep one");
    }
    Values model =
        bytes == null
            ? null
            : SavedFiles.read(bytes).putAll("", options.request()).put("is_group", 1);
    return new Iterator<>() {
      private Iterator<Row> ready = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        return ready.hasNext() || rows.hasNext();
      }

      @Override
      public Row next() {
        if (!ready.hasNext()) {
          List<Row> batch = new ArrayList<>();
          while (batch.size() < BATCH && rows.hasNext()) {
            batch.add(rows.next());
          }
          ready = answered(model, batch).iterator();
        }
        return ready.next();
      }
    };
  }

  private List<Row> answered(@Nullable Values model, List<Row> batch) {
    Monitor monitor = new Monitor();
    Values response =
        model == null
            ? new Values()
            : Operations.run(operation, model.copy().putAll("", points(model, batch)), monitor);
    String warning = reported(monitor.warnings());
    List<double[]> columns =
        answers.stream()
            .map(name -> model == null ? new double[0] : response.numbers(name))
            .toList();
    return IntStream.range(0, batch.size())
        .mapToObj(
            i -> {
              List<@Nullable Object> values = new ArrayList<>();
              IntStream.range(0, width).forEach(c -> values.add(batch.get(i).get(c)));
              columns.forEach(column -> values.add(cell(column, i, batch.size())));
              if (showsWarning) {
                values.add(warning);
              }
              return RowFactory.create(values.toArray());
            })
        .toList();
  }

  /** A count of the points beyond the data would be that of one batch, so it is left out. */
  private @Nullable String reported(Map<String, String> warnings) {
    warnings.remove("extrapolation");
    warnings.forEach(
        (kind, message) -> {
          if (logged.add(kind)) {
            LoggerFactory.getLogger(LqrSpark.class).warn(message);
          }
        });
    return warnings.isEmpty() ? null : String.join("; ", warnings.values());
  }

  private @Nullable Object cell(double[] column, int row, int rows) {
    if (column.length == 0 || Double.isNaN(column[row])) {
      return null;
    }
    Double[] values =
        IntStream.range(0, size).mapToObj(k -> column[k * rows + row]).toArray(Double[]::new);
    return size > 1 ? values : values[0];
  }

  private double[] numbers(List<Row> batch, int column) {
    return batch.stream()
        .mapToDouble(
            row ->
                row.isNullAt(column) || !row.getBoolean(knownColumn)
                    ? Double.NaN
                    : row.getDouble(column))
        .toArray();
  }

  private @Nullable String[] texts(List<Row> batch, int column) {
    @Nullable String[] texts = new String[batch.size()];
    Arrays.setAll(
        texts, i -> batch.get(i).getBoolean(knownColumn) ? batch.get(i).getString(column) : null);
    return texts;
  }

  private Values points(Values model, List<Row> batch) {
    Values points = new Values();
    for (int axis = 0; axis < predictors.size(); axis++) {
      Predictor given = predictors.get(axis);
      String zone = "data." + NamedColumns.numbered("x", axis) + "_zone";
      boolean recast =
          given.kind().isMoment()
              && model.has(zone)
              && model.text(zone).isEmpty() == given.hasZone();
      int column = knownColumn + 1 + 2 * axis + (recast ? 1 : 0);
      String name = NamedColumns.numbered("at", axis);
      if (given.kind() == Kind.TEXT) {
        points.putAll("", Labels.encode(name, texts(batch, column)));
        continue;
      }
      points.put(name, numbers(batch, column));
      if (given.kind() != Kind.NUMBER) {
        points.put("kind." + name, recast ? Kind.TIME : given.kind());
      }
    }
    int response = knownColumn + 1 + 2 * predictors.size();
    return response < batch.get(0).size() ? points.put("at_y", numbers(batch, response)) : points;
  }
}
