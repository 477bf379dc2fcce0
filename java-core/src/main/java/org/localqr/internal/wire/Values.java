package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;

/** Named columns and texts: the form of every request, response and saved file. */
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
    return put(name, Argument.label(choice));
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
    Values copy = new Values();
    copy.entries.putAll(entries);
    return copy;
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

  public Argument get(String name) {
    return new Argument(name, entries.get(name));
  }

  public Column column(String name) {
    return get(name).column();
  }

  public double[] numbers(String name) {
    return column(name).values();
  }

  public String text(String name) {
    return get(name).text();
  }

  public String textOr(String name, String otherwise) {
    return has(name) ? text(name) : otherwise;
  }

  /** Copies a column of another set under a new name, with all that describes it. */
  Values putColumn(String name, Values source, String from) {
    for (String pattern : List.of("%s", "%s_labels", "%s_zone", "kind.%s", "numerals.%s")) {
      Object value = source.entries.get(pattern.replace("%s", from));
      if (value != null) {
        entries.put(pattern.replace("%s", name), value);
      }
    }
    return this;
  }

  /** The names that there are of "x", "x2", "x3" and so on, given the first. */
  List<String> numbered(String first) {
    List<String> names = new ArrayList<>();
    for (String name = first; has(name); name = NamedColumns.numbered(first, names.size())) {
      names.add(name);
    }
    return names;
  }

  /** The texts "x_name", "x2_name" and so on, given "x" and "_name", up to the first gap. */
  public List<String> numberedTexts(String first, String suffix) {
    return numbered(first).stream()
        .map(name -> name + suffix)
        .takeWhile(this::has)
        .map(this::text)
        .toList();
  }

  /** The entries that are named after these options. */
  Options options(List<Option<?>> wanted) {
    return new Options(
        wanted.stream()
            .filter(option -> has(option.name))
            .collect(Collectors.toMap(option -> option, option -> get(option.name))),
        1);
  }
}
