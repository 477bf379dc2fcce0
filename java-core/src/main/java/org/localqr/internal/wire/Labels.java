package org.localqr.internal.wire;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.LabelColumn;

/**
 * The labels of categories and groups, and other lists of names. They travel as one text: each on a
 * line of its own, with backslashes and line breaks escaped. Rows refer to them by number, counting
 * from 0.
 */
public final class Labels {
  private Labels() {}

  public static String join(List<String> labels) {
    return labels.stream()
        .map(label -> label.replace("\\", "\\b").replace("\n", "\\n") + "\n")
        .collect(Collectors.joining());
  }

  public static List<String> split(String text) {
    List<String> lines = List.of(text.split("\n", -1));
    return lines.subList(0, lines.size() - 1).stream()
        .map(line -> line.replace("\\n", "\n").replace("\\b", "\\"))
        .toList();
  }

  /** The entries NAME and NAME_labels for the label of each row; null is a missing one. */
  public static Values encode(String name, @Nullable String[] ofRows) {
    LabelColumn column = LabelColumn.ofTexts(ofRows);
    return new Values().put(name, column.codes()).put(name + "_labels", join(column.labels()));
  }

  /** Whether a host says that the labels of an entry were numbers. */
  static boolean areNumbers(Values request, String name) {
    return request.has("numerals." + name);
  }

  /** The entry NAME, with NAME_labels or else as numbers that are their own labels. */
  static LabelColumn read(Values request, String name) {
    return request.has(name + "_labels")
        ? new LabelColumn(
            request.numbers(name), split(request.text(name + "_labels")), areNumbers(request, name))
        : LabelColumn.ofNumbers(request.numbers(name));
  }
}
