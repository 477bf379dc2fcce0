package org.localqr.spark;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapGroupsFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.arrow.internal.SavedFiles;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/** Fits one group. Its rows hold the keys, and then a number for each role. */
final class FitGroup implements MapGroupsFunction<Row, Row, Row> {
  private static final long serialVersionUID = 1L;

  private final LinkedHashMap<String, String> columns;
  private final int keys;

  /** Each option as a String or a double[], which Spark can ship. */
  private final HashMap<String, Object> options = new HashMap<>();

  /** Checks the options here, on the driver, so that a bad one does not fail every group. */
  FitGroup(Map<String, String> columns, int keys, Map<String, ?> given) {
    this.columns = new LinkedHashMap<>(columns);
    this.keys = keys;
    // Spark already runs one task on each core.
    options.put("threads", new double[] {1});
    given.forEach(
        (name, value) -> {
          if (value != null && !name.equals("weights")) {
            options.put(
                name,
                value instanceof String || value instanceof double[]
                    ? value
                    : (value instanceof List<?> list ? list.stream() : Stream.of(value))
                        .mapToDouble(item -> number(name, item))
                        .toArray());
          }
        });
    if (options.containsKey("calibration")) {
      throw new LqrException(
          "a calibration cannot be passed to Spark; each executor makes and shares its own");
    }
  }

  private static double number(String name, @Nullable Object value) {
    if (value != null && !(value instanceof Number || value instanceof Boolean)) {
      throw new LqrException(
          name + " must be text, a number or a list of numbers, but is " + value);
    }
    return value == null
        ? Double.NaN
        : value instanceof Number number ? number.doubleValue() : value.equals(true) ? 1 : 0;
  }

  /** The number of levels. Fails if the options are bad. */
  int levels() {
    Values request = request();
    columns.keySet().forEach(role -> request.put("data." + role));
    return Operations.run("settings", request, new Monitor()).column("tau").size();
  }

  private Values request() {
    Values request = new Values();
    options.forEach(
        (name, value) -> {
          if (value instanceof double[] numbers) {
            request.put("option." + name, numbers);
          } else {
            request.put("option." + name, value.toString());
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
                    columns.size(),
                    c -> row.isNullAt(keys + c) ? Double.NaN : row.getDouble(keys + c))));
    // A model holds its rows, and a retried task may get them in another order.
    numbers.sort(Arrays::compare);
    NamedColumns table = NamedColumns.ofRows(List.copyOf(columns.keySet()), numbers);
    numbers.clear();
    Values request = request().putAll("data.", Operations.table(table));
    columns.forEach((role, name) -> request.put("data." + role + "_name", name));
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
