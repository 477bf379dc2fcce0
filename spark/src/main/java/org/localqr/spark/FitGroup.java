package org.localqr.spark;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapGroupsFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.Shape;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/** Fits one group. Its rows hold the keys, and then a number for each role. */
final class FitGroup implements MapGroupsFunction<Row, Row, Row> {
  private static final long serialVersionUID = 1L;

  private static final List<String> COLUMN_OPTIONS = List.of("weights", "cluster", "time");

  private final List<String> roles;
  private final int keys;

  /** The entries that every request shares, each a String or a double[], which Spark can ship. */
  private final TreeMap<String, Object> shared = new TreeMap<>();

  FitGroup(Map<String, NumberColumn> columns, List<String> keyNames, Map<String, ?> options) {
    roles = List.copyOf(columns.keySet());
    keys = keyNames.size();
    columns.forEach(
        (role, column) ->
            column.describe(role).forEach((name, text) -> shared.put("data." + name, text)));
    shared.put("data." + Layout.KEYS_ENTRY, Labels.join(keyNames));
    // Spark already runs one task on each core.
    shared.put("option.threads", new double[] {1});
    options.forEach(
        (name, value) -> {
          if (value != null && !COLUMN_OPTIONS.contains(name)) {
            putOption(name, value);
          }
        });
  }

  private void putOption(String name, Object value) {
    if (name.equals("calibration")) {
      throw new LqrException(
          "a calibration cannot be passed to Spark; each executor makes and shares its own");
    }
    if (name.equals("shape")) {
      putShape("option.shape", value);
      return;
    }
    if (value instanceof String || value instanceof double[]) {
      shared.put("option." + name, value);
      return;
    }
    List<?> items = value instanceof List<?> list ? list : List.of(value);
    shared.put("option." + name, items.stream().mapToDouble(item -> number(name, item)).toArray());
    if (items.stream().anyMatch(Duration.class::isInstance)) {
      shared.put(
          "kind.option." + name,
          String.join(
              ",",
              items.stream()
                  .map(item -> item instanceof Duration ? "duration" : "number")
                  .toList()));
    }
  }

  private void putShape(String entry, @Nullable Object shape) {
    if (shape instanceof Map<?, ?> byPredictor) {
      byPredictor.forEach((predictor, words) -> putShape(entry + "." + predictor, words));
    } else if (shape != null) {
      Collection<?> words = shape instanceof Collection<?> several ? several : List.of(shape);
      shared.put(
          entry,
          words.stream()
              .map(
                  word ->
                      word instanceof Shape named ? Argument.label(named) : String.valueOf(word))
              .collect(Collectors.joining(", ")));
    }
  }

  private static double number(String name, @Nullable Object value) {
    if (value instanceof Duration duration) {
      return (double) duration.getSeconds() + duration.getNano() / 1e9;
    }
    if (value != null && !(value instanceof Number || value instanceof Boolean)) {
      throw new LqrException(
          name + " must be text, a number, a duration or a list of them, but is " + value);
    }
    return value == null
        ? Double.NaN
        : value instanceof Number number ? number.doubleValue() : value.equals(true) ? 1 : 0;
  }

  /** The number of levels. Bad options fail here, on the driver, and not in every group. */
  int levels() {
    Values request = request();
    roles.forEach(role -> request.put("data." + role));
    return Operations.run("settings", request, new Monitor()).column("tau").size();
  }

  private Values request() {
    Values request = new Values();
    shared.forEach(
        (name, value) -> {
          if (value instanceof double[] numbers) {
            request.put(name, numbers);
          } else {
            request.put(name, value.toString());
          }
        });
    return request;
  }

  @Override
  public Row call(Row key, Iterator<Row> rows) throws IOException {
    List<double[]> numbers = new ArrayList<>();
    rows.forEachRemaining(
        row ->
            numbers.add(
                Numbers.tabulate(
                    roles.size(),
                    c -> row.isNullAt(keys + c) ? Double.NaN : row.getDouble(keys + c))));
    // A model holds its rows, and a retried task may get them in another order.
    numbers.sort(Arrays::compare);
    NamedColumns table = NamedColumns.ofRows(roles, numbers);
    numbers.clear();
    Values request = request().putAll("data.", Operations.table(table));
    List<@Nullable Object> result = new ArrayList<>();
    IntStream.range(0, keys).forEach(i -> result.add(key.get(i)));
    Monitor monitor = new Monitor();
    try {
      Values state = Operations.run("fit", request, monitor);
      ByteArrayOutputStream model = new ByteArrayOutputStream();
      SavedFiles.write(request.putAll("fit.", state), Channels.newChannel(model));
      Collections.addAll(result, model.toByteArray(), (long) state.numbers("rows")[0], null);
    } catch (LqrException e) {
      Collections.addAll(result, null, 0L, e.getMessage());
    }
    result.add(monitor.warnings().values().toArray(String[]::new));
    return RowFactory.create(result.toArray());
  }
}
