package org.localqr.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.CoGroupFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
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
 * @param modelColumn the position of the saved fit, after the keys
 * @param width the number of the data's own columns, which come first
 * @param knownColumn says whether the row's key can be a model's. Two columns follow for each
 *     predictor of any model: its values, and those of {@link NumberColumn#recast}. After them come
 *     the responses
 * @param responses the entries of y and of any marks
 * @param splitColumn one of the data's own that a score is split by, or -1
 * @param logged the kinds of warning that the log has got
 */
record AskGroup(
    int modelColumn,
    int width,
    int knownColumn,
    List<Predictor> predictors,
    List<String> responses,
    int splitColumn,
    String operation,
    Entries options,
    Answer answer,
    Set<String> logged)
    implements CoGroupFunction<Row, Row, Row, Row> {
  private static final int BATCH = 65_536;

  /** A batch has fewer rows where each gets many values. */
  private static final int BATCH_VALUES = 4 * BATCH;

  /** A column of the data, under the name that the models have for it. */
  record Predictor(String name, Kind kind, boolean hasZone, String collation)
      implements Serializable {
    static Predictor of(String name, NumberColumn column) {
      return new Predictor(name, column.kind(), !column.zone().isEmpty(), column.collation());
    }
  }

  @Override
  public Iterator<Row> call(Row key, Iterator<Row> models, Iterator<Row> rows) {
    return Tasks.run(() -> answers(models, rows));
  }

  private Iterator<Row> answers(Iterator<Row> models, Iterator<Row> rows) {
    Values model = rows.hasNext() ? model(models) : null;
    return inBatches(rows, batch -> answered(model, batch).stream().flatMap(List::stream));
  }

  /** The request for a group, from its rows in the table of models. Null if it has no model. */
  @Nullable Values model(Iterator<Row> models) {
    byte[] bytes = models.hasNext() ? models.next().getAs(modelColumn) : null;
    if (bytes != null && models.hasNext()) {
      Row other = models.next();
      Row named = RowFactory.create(IntStream.range(0, modelColumn).mapToObj(other::get).toArray());
      throw new LqrException("models has several rows for the group " + named + "; keep one");
    }
    return bytes == null
        ? null
        : SavedFiles.read(bytes).putAll("", options.request()).put("is_group", 1);
  }

  /** The answers to some rows, of which only one batch is held at a time. */
  Iterator<Row> inBatches(Iterator<Row> rows, Function<List<Row>, Stream<Row>> answers) {
    int most =
        answer.size() == 0 ? Integer.MAX_VALUE : Math.min(BATCH, 1 + BATCH_VALUES / answer.size());
    return new Iterator<>() {
      private Iterator<Row> ready = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!ready.hasNext() && rows.hasNext()) {
          List<Row> batch = new ArrayList<>();
          while (batch.size() < most && rows.hasNext()) {
            batch.add(rows.next());
          }
          ready = Tasks.run(() -> answers.apply(batch).toList()).iterator();
        }
        return ready.hasNext();
      }

      @Override
      public Row next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return ready.next();
      }
    };
  }

  /** For each row of a batch, the rows that it becomes. */
  List<List<Row>> answered(@Nullable Values model, List<Row> batch) {
    IntFunction<List<List<@Nullable Object>>> blanks = blanks();
    IntFunction<List<List<@Nullable Object>>> added = model == null ? blanks : ask(model, batch);
    List<List<Row>> answered = new ArrayList<>();
    for (int i = 0; i < batch.size(); i++) {
      // A row of no group is asked as all gaps, which a model that keeps them would answer.
      boolean isKnown = batch.get(i).getBoolean(knownColumn);
      Row row = batch.get(i);
      answered.add(
          (isKnown ? added : blanks).apply(i).stream().map(cells -> extended(row, cells)).toList());
    }
    return answered;
  }

  private Row extended(Row row, List<@Nullable Object> cells) {
    @Nullable Object[] all = new Object[width + cells.size()];
    Arrays.setAll(all, c -> c < width ? row.get(c) : cells.get(c - width));
    return RowFactory.create(all);
  }

  /** A row without a model stays, once. */
  private IntFunction<List<List<@Nullable Object>>> blanks() {
    List<@Nullable Object> nulls = Arrays.asList(new Object[answer.after(new StructType()).size()]);
    return row -> List.of(nulls);
  }

  private IntFunction<List<List<@Nullable Object>>> ask(Values model, List<Row> batch) {
    Monitor monitor = new Monitor();
    Values points = points(model, batch);
    if (points.names().equals(Set.of("partial"))) {
      return blanks();
    }
    Values request = model.copy().putAll("", points);
    Values response = Operations.run(operation, request, monitor);
    if (answer.size() > 0
        && response.column("estimate").size() > (long) answer.size() * batch.size()) {
      throw changed();
    }
    return answer.read(request, response, reported(monitor.warnings()), batch.size());
  }

  /** A count of points beyond the data, or of nulls, would be that of one batch, so is left out. */
  private @Nullable String reported(Map<String, String> warnings) {
    warnings.keySet().removeAll(List.of("extrapolation", "missing"));
    warnings.forEach(
        (kind, message) -> {
          if (logged.add(kind)) {
            LoggerFactory.getLogger(LqrSpark.class).warn(message);
          }
        });
    return warnings.isEmpty() ? null : String.join("; ", warnings.values());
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

  private static LqrException changed() {
    return new LqrException(
        "models got other levels or predictors after this query was made; make the query again");
  }

  /** Spells categories as the model does, under its collation or else under the data's. */
  private static @Nullable String[] respelt(
      @Nullable String[] texts, Values model, String role, Predictor given) {
    String entry = "data." + role + NumberColumn.COLLATION;
    String collation = model.has(entry) ? model.text(entry) : given.collation();
    if (!collation.isEmpty()) {
      UnaryOperator<String> speller =
          Collations.speller(collation, Labels.split(model.text("data." + role + "_labels")));
      Arrays.setAll(texts, i -> texts[i] == null ? null : speller.apply(texts[i]));
    }
    return texts;
  }

  private Values points(Values model, List<Row> batch) {
    Values points = new Values();
    List<String> sent = predictors.stream().map(Predictor::name).toList();
    List<String> own = Layout.predictorsOf(model);
    for (int axis = 0; axis < own.size(); axis++) {
      int position = sent.indexOf(own.get(axis));
      if (position < 0 && operation.equals("terms")) {
        points.put("partial", 1);
        continue;
      }
      if (position < 0) {
        throw changed();
      }
      Predictor given = predictors.get(position);
      String role = NamedColumns.numbered("x", axis);
      String zone = "data." + role + "_zone";
      boolean recast =
          given.kind().isMoment()
              && model.has(zone)
              && model.text(zone).isEmpty() == given.hasZone();
      int column = knownColumn + 1 + 2 * position + (recast ? 1 : 0);
      String name = NamedColumns.numbered("at", axis);
      if (given.kind() == Kind.TEXT) {
        points.putAll("", Labels.encode(name, respelt(texts(batch, column), model, role, given)));
        continue;
      }
      points.put(name, numbers(batch, column));
      if (given.kind() != Kind.NUMBER) {
        points.put("kind." + name, recast ? Kind.TIME : given.kind());
      }
    }
    if (splitColumn >= 0) {
      points.putAll(
          "",
          Labels.encode(
              "split",
              batch.stream()
                  .map(row -> Objects.toString(row.get(splitColumn), null))
                  .toArray(String[]::new)));
    }
    int response = knownColumn + 1 + 2 * predictors.size();
    IntStream.range(0, responses.size())
        .forEach(i -> points.put(responses.get(i), numbers(batch, response + i)));
    return points;
  }
}
