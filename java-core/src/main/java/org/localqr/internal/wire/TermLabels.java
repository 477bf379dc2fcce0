package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.query.Answer;

/**
 * A table with text as hosts get it. Each column of text has numbers, and its {@link Labels} under
 * "labels.".
 */
public final class TermLabels {
  public static final String PREFIX = "labels.";

  private TermLabels() {}

  static Values put(Answer answer) {
    Values entries = Operations.table(answer.table());
    answer
        .texts()
        .forEach(
            (name, texts) -> {
              Map<String, Integer> numbers = new LinkedHashMap<>();
              entries.put(
                  name,
                  Arrays.stream(texts)
                      .mapToDouble(
                          text ->
                              text == null
                                  ? Double.NaN
                                  : numbers.computeIfAbsent(text, key -> numbers.size()))
                      .toArray());
              entries.put(PREFIX + name, Labels.join(List.copyOf(numbers.keySet())));
            });
    return entries;
  }

  /** The columns of text. A missing one is null. */
  public static Map<String, @Nullable String[]> read(Values table) {
    Map<String, @Nullable String[]> texts = new LinkedHashMap<>();
    for (String name : table.under(PREFIX).names()) {
      List<String> labels = Labels.split(table.text(PREFIX + name));
      texts.put(
          name,
          Arrays.stream(table.numbers(name))
              .mapToObj(number -> Double.isNaN(number) ? null : labels.get((int) number))
              .toArray(String[]::new));
    }
    return texts;
  }
}
