package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;

/**
 * Named columns and texts: the form of every request, result and saved state. Each getter checks
 * its value, and fails with a message that names it.
 */
public final class Values {
  private final Map<String, Object> entries = new LinkedHashMap<>();

  public Values put(String name, Column column) {
    entries.put(name, column);
    return this;
  }

  public Values put(String name, double... numbers) {
    return put(name, Column.of(numbers));
  }

  public Values put(String name, String text) {
    entries.put(name, text);
    return this;
  }

  public Values put(String name, Enum<?> choice) {
    return put(name, label(choice));
  }

  /** Adds all entries of another set, with a prefix before their names. */
  public Values putAll(String prefix, Values other) {
    other.entries.forEach((name, value) -> entries.put(prefix + name, value));
    return this;
  }

  /** The entries whose names start with a prefix, without it. */
  public Values under(String prefix) {
    Values part = new Values();
    for (Map.Entry<String, Object> entry : entries.entrySet()) {
      if (entry.getKey().startsWith(prefix)) {
        part.entries.put(entry.getKey().substring(prefix.length()), entry.getValue());
      }
    }
    return part;
  }

  /** A copy without the entries whose names start with a prefix. */
  public Values without(String prefix) {
    Values copy = copy();
    copy.entries.keySet().removeIf(name -> name.startsWith(prefix));
    return copy;
  }

  public Values copy() {
    return under("");
  }

  /** A copy whose columns are all on the Java heap, and so outlive any foreign memory. */
  public Values detached() {
    Values copy = copy();
    copy.entries.replaceAll(
        (name, value) -> value instanceof Column c ? Column.of(c.values()) : value);
    return copy;
  }

  public Set<String> names() {
    return Collections.unmodifiableSet(entries.keySet());
  }

  public boolean has(String name) {
    return entries.containsKey(name);
  }

  public boolean isText(String name) {
    return entries.get(name) instanceof String;
  }

  /** Rejects names outside the given ones. */
  public void allowOnly(List<String> allowed) {
    for (String name : entries.keySet()) {
      if (!allowed.contains(name)) {
        throw new Refusal(
            "there is no option \"" + name + "\"; the options are " + String.join(", ", allowed));
      }
    }
  }

  public Column column(String name) {
    if (entries.get(name) instanceof Column column) {
      return column;
    }
    throw invalid(name, "numeric");
  }

  public double[] numbers(String name) {
    return column(name).values();
  }

  /** Exactly {@code size} finite numbers. */
  public double[] finite(String name, long size) {
    double[] numbers = numbers(name);
    if (numbers.length != size || !Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw invalid(name, size + " finite numbers");
    }
    return numbers;
  }

  /** One number that passes a test, which NaN must fail. */
  public double number(String name, DoublePredicate valid, String wanted) {
    if (entries.get(name) instanceof Column column
        && column.size() == 1
        && valid.test(column.values()[0])) {
      return column.values()[0];
    }
    throw invalid(name, wanted);
  }

  public double positive(String name, double absent) {
    return has(name) ? number(name, Values::isModeratePositive, "one positive number") : absent;
  }

  public static boolean isModeratePositive(double value) {
    return value >= 1e-300 && value <= 1e300;
  }

  public long whole(String name, long absent, long least, long most) {
    DoublePredicate valid =
        value -> value >= (double) least && value <= (double) most && value == Math.rint(value);
    return has(name)
        ? (long) number(name, valid, "a whole number from " + least + " to " + most)
        : absent;
  }

  public boolean flag(String name, boolean absent) {
    return has(name)
        ? number(name, value -> value == 0 || value == 1, "true or false") == 1
        : absent;
  }

  public String text(String name) {
    if (entries.get(name) instanceof String text) {
      return text;
    }
    throw invalid(name, "text");
  }

  public <E extends Enum<E>> E choice(String name, E absent) {
    if (!has(name)) {
      return absent;
    }
    List<String> labels = new ArrayList<>();
    for (E candidate : absent.getDeclaringClass().getEnumConstants()) {
      if (label(candidate).equals(entries.get(name))) {
        return candidate;
      }
      labels.add('"' + label(candidate) + '"');
    }
    throw invalid(name, "one of " + String.join(", ", labels));
  }

  /** How users spell a choice. */
  public static String label(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The error for an entry that is not what it must be. */
  public Refusal invalid(String name, String wanted) {
    return new Refusal(name + " must be " + wanted + ", but is " + describe(name));
  }

  public String describe(String name) {
    Object value = entries.get(name);
    if (!(value instanceof Column column)) {
      return value == null ? "missing" : "\"" + value + "\"";
    }
    double[] first = new double[Math.min(column.size(), 10)];
    column.read(0, first, first.length);
    String shown = Arrays.stream(first).mapToObj(Numbers::show).collect(Collectors.joining(", "));
    return first.length == 0 ? "empty" : first.length < column.size() ? shown + ", ..." : shown;
  }
}
