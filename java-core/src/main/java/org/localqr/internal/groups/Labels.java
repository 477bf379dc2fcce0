package org.localqr.internal.groups;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Values;

/**
 * The names of groups. They travel as one text: each on a line of its own, with backslashes and
 * line breaks escaped. Rows refer to them by number, counting from 0.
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

  /** The entries "by" and "by_labels" for the label of each row; null is a missing one. */
  public static Values encode(@Nullable String[] ofRows) {
    List<String> labels =
        Arrays.stream(ofRows).filter(Objects::nonNull).distinct().sorted().toList();
    return new Values().put("by", codes(ofRows, labels)).put("by_labels", join(labels));
  }

  /** The number of each row's label: NaN if it is missing, and -1 if it is not among the labels. */
  public static double[] codes(@Nullable String[] ofRows, List<String> labels) {
    Map<String, Integer> numbers = new HashMap<>();
    labels.forEach(label -> numbers.put(label, numbers.size()));
    return Numbers.tabulate(
        ofRows.length,
        row -> ofRows[row] == null ? Double.NaN : numbers.getOrDefault(ofRows[row], -1));
  }
}
