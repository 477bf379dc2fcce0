package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.Numerals;
import org.localqr.internal.data.TimeLabel;
import org.localqr.internal.run.Job;

/**
 * One key of groups or clusters, as a host sent it.
 *
 * @param inFull the full spelling of each label that does not tell its time or duration. R sends
 *     these as NAME_full_labels. Scripts send times as numbers, with NAME_kind and any NAME_zone
 */
record Key(LabelColumn column, Map<String, String> inFull) {
  static final String FULL_LABELS = "_full_labels";

  static Key read(Values request, String name) {
    LabelColumn column = Labels.read(request, name);
    if (request.has(name + FULL_LABELS)) {
      return apart(column, Labels.split(request.text(name + FULL_LABELS)));
    }
    if (!request.has(name + "_kind")) {
      return new Key(column, Map.of());
    }
    Kind kind = Kind.of(request.text(name + "_kind"));
    String zone = request.textOr(name + "_zone", "UTC");
    return apart(
        column,
        column.labels().stream()
            .map(label -> TimeLabel.spelled(kind, Numerals.value(label), zone))
            .toList());
  }

  /** Of keys that came as doubles. */
  static void warnOfRounding(Values request, Job job) {
    for (String role : List.of("by", "cluster")) {
      for (String name : request.numbered(role)) {
        if (!request.has(name + "_labels")
            && Arrays.stream(request.numbers(name)).anyMatch(Numerals::mayBeRounded)) {
          job.warn(
              "labels",
              role
                  + " holds numbers beyond 2^53, where neighbouring ids are rounded to one label;"
                  + " give them as text");
        }
      }
    }
  }

  /** A label that several values share gives way to their full spellings. */
  private static Key apart(LabelColumn column, List<String> full) {
    Map<String, Integer> counts = new HashMap<>();
    column.labels().forEach(label -> counts.merge(label, 1, Integer::sum));
    String[] labels = column.labels().toArray(String[]::new);
    Arrays.setAll(labels, i -> counts.getOrDefault(labels[i], 0) > 1 ? full.get(i) : labels[i]);
    return new Key(
        new LabelColumn(column.codes(), List.of(labels), column.areNumbers()),
        paired(List.of(labels), full));
  }

  static Map<String, String> paired(List<String> labels, List<String> full) {
    Map<String, String> pairs = new HashMap<>();
    IntStream.range(0, Math.min(labels.size(), full.size()))
        .forEach(i -> pairs.put(labels.get(i), full.get(i)));
    return pairs;
  }

  String full(String label) {
    return inFull.getOrDefault(label, label);
  }

  /** As a fit keeps it: times that came as numbers are spelled out, and numbers are in order. */
  Key settled(String role) {
    if (column.areNumbers() && !inFull.isEmpty()) {
      List<String> spelled = column.labels().stream().map(this::full).toList();
      return new Key(new LabelColumn(column.codes(), spelled, false).respelled(role), Map.of());
    }
    LabelColumn spelled = column.respelled(role);
    return new Key(spelled.areNumbers() ? spelled.inNumericOrder() : spelled, inFull);
  }

  static LabelColumn combined(String role, List<Key> keys) {
    return LabelColumn.combined(role, keys.stream().map(Key::column).toList());
  }

  /** The full spelling of a label of {@link #combined}. */
  static String full(List<Key> keys, String label) {
    if (keys.size() == 1) {
      return keys.get(0).full(label);
    }
    List<String> parts = LabelColumn.parts(label);
    return LabelColumn.joined(
        IntStream.range(0, parts.size()).mapToObj(key -> keys.get(key).full(parts.get(key))));
  }
}
