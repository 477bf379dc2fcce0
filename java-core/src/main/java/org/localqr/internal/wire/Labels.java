package org.localqr.internal.wire;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Partition;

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

  /** The entries NAME and NAME_labels for the label of each row; null is a missing one. */
  public static Values encode(String name, @Nullable String[] ofRows) {
    List<String> labels = Partition.labels(ofRows);
    return new Values()
        .put(name, Partition.codes(ofRows, labels))
        .put(name + "_labels", join(labels));
  }
}
