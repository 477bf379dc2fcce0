package org.localqr.spark;

import java.io.Serializable;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.NamedPairs;
import org.localqr.internal.wire.Values;

/** The entries that the requests for all groups share, in a form that Spark can ship. */
final class Entries implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final List<String> BY_PREDICTOR = List.of("shape", "period", "breaks");

  private static final Map<Class<?>, Kind> KINDS =
      Map.of(Duration.class, Kind.DURATION, LocalDate.class, Kind.DATE, Instant.class, Kind.TIME);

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

  void put(String name, double number) {
    shared.put(name, new double[] {number});
  }

  void putAll(String prefix, Values entries) {
    entries
        .names()
        .forEach(
            name ->
                shared.put(
                    prefix + name,
                    entries.isText(name) ? entries.text(name) : entries.numbers(name)));
  }

  /** One value of a predictor. */
  void putPoint(String entry, String name, @Nullable Object value) {
    put(entry + "_name", name);
    if (value instanceof String label) {
      putAll("", Labels.encode(entry, new String[] {label}));
    } else {
      put(entry, "reference", value);
    }
  }

  private void putOption(String name, Object value) {
    if (name.equals("calibration")) {
      throw new LqrException(
          "a calibration cannot be passed to Spark; each executor makes and shares its own");
    }
    if (name.equals("interactions") && value instanceof Collection<?> pairs) {
      shared.putAll(NamedPairs.entries(pairs));
      return;
    }
    if (!BY_PREDICTOR.contains(name) && !(name.equals("bounds") && value instanceof Map)) {
      put("option." + name, name, value);
      return;
    }
    // The core puts the parts in the order of the predictors.
    int count = 0;
    Map<?, ?> named = value instanceof Map<?, ?> map ? map : Map.of("", value);
    for (Map.Entry<?, ?> given : named.entrySet()) {
      Collection<?> parts =
          given.getValue() instanceof Collection<?> several && !several.isEmpty()
              ? several
              : Stream.ofNullable(given.getValue()).toList();
      for (Object part : parts) {
        String entry = NamedColumns.numbered("part." + name, count++);
        // The core would read false as a break at 0.
        put(entry, name, name.equals("breaks") && part instanceof Boolean ? part.toString() : part);
        put(entry + "_name", String.valueOf(given.getKey()));
      }
    }
  }

  private void put(String entry, String option, @Nullable Object value) {
    if (value instanceof Enum<?> choice) {
      shared.put(entry, Argument.label(choice));
    } else if (value instanceof String || value instanceof double[]) {
      shared.put(entry, value);
    } else {
      List<?> items = value instanceof List<?> list ? list : Collections.singletonList(value);
      shared.put(entry, items.stream().mapToDouble(item -> number(option, item)).toArray());
      KINDS.forEach(
          (type, kind) -> {
            if (items.stream().anyMatch(type::isInstance)) {
              put("kind." + entry, Argument.label(kind));
            }
          });
    }
  }

  private static double number(String name, @Nullable Object value) {
    if (value instanceof Duration duration) {
      return (double) duration.getSeconds() + duration.getNano() / 1e9;
    }
    if (value instanceof Instant time) {
      return (double) time.getEpochSecond() + time.getNano() / 1e9;
    }
    if (value instanceof LocalDate date) {
      return (double) date.toEpochDay();
    }
    if (value != null && !(value instanceof Number || value instanceof Boolean)) {
      throw new LqrException(
          name + " must be text, a number, a date, a duration or a list of them, but is " + value);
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
