package org.localqr.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.CoGroupFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import org.localqr.Extrapolation;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/**
 * Predicts for the rows of one group, a batch at a time.
 *
 * @param width the number of the data's own columns, which come first
 * @param knownColumn says whether the row's key can be a model's. Two columns follow for each
 *     predictor: its values, and those of {@link NumberColumn#recast}
 */
record PredictGroup(
    int modelColumn,
    int width,
    int knownColumn,
    List<Predictor> predictors,
    boolean severalLevels,
    Extrapolation extrapolate)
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
            : SavedFiles.read(bytes)
                .put("option.threads", 1)
                .put("option.extrapolate", extrapolate);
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
          ready = predict(model, batch).iterator();
        }
        return ready.next();
      }
    };
  }

  private List<Row> predict(@Nullable Values model, List<Row> batch) {
    int size = batch.size();
    double[] estimates =
        model == null
            ? Numbers.tabulate(size, i -> Double.NaN)
            : Operations.run(
                    "predict", model.copy().putAll("", points(model, batch)), new Monitor())
                .numbers("estimate");
    return IntStream.range(0, size)
        .mapToObj(
            i -> {
              Object[] values = new Object[width + 1];
              Arrays.setAll(values, batch.get(i)::get);
              Double[] levels =
                  IntStream.range(0, estimates.length / size)
                      .mapToObj(level -> estimates[level * size + i])
                      .toArray(Double[]::new);
              values[width] =
                  Double.isNaN(estimates[i]) ? null : severalLevels ? levels : levels[0];
              return RowFactory.create(values);
            })
        .toList();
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
      points.put(
          name,
          batch.stream()
              .mapToDouble(
                  row ->
                      row.isNullAt(column) || !row.getBoolean(knownColumn)
                          ? Double.NaN
                          : row.getDouble(column))
              .toArray());
      if (given.kind() != Kind.NUMBER) {
        points.put("kind." + name, recast ? Kind.TIME : given.kind());
      }
    }
    return points;
  }
}
