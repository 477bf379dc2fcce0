package org.localqr.spark;

import java.io.Serializable;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.Shape;
import org.localqr.internal.data.Argument;
import org.localqr.internal.wire.Values;

/** The entries that the requests for all groups share, in a form that Spark can ship. */
final class Entries implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Each a String or a double[]. */
  private final TreeMap<String, Object> shared = new TreeMap<>();

  Entries(Map<String, ?> options) {
    // Spark already runs one task on each core.
    shared.put("option.threads", new double[] {1});
    options.forEach(
        (name, value) -> {
          if (value != null) {
            putOption(name, value);
          }
        });
  }

  void put(String name, String text) {
    shared.put(name, text);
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
    if (value instanceof Enum<?> choice) {
      shared.put("option." + name, Argument.label(choice));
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

  Values request() {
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
}
