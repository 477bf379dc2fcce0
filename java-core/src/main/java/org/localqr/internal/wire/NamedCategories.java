package org.localqr.internal.wire;

import java.util.List;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Refusal;

/**
 * Numbers the categories of points as the fit does. Points that are categories come with labels of
 * their own, "at_labels", "at2_labels" and so on. "labels.x" and so on give those of the fit, if
 * its data are not sent.
 */
final class NamedCategories {
  private static final String LABELS = "_labels";

  private NamedCategories() {}

  static Values resolve(Values request) {
    Values resolved = request.copy();
    List<String> names = request.numbered("at");
    for (int axis = 0; axis < names.size(); axis++) {
      String at = names.get(axis);
      String x = NamedColumns.numbered("x", axis);
      if (request.has(at + LABELS)) {
        String known = request.has("labels." + x) ? "labels." + x : "data." + x + LABELS;
        if (!request.has(known)) {
          throw new Refusal("at holds text, but " + x + " holds numbers; convert it first");
        }
        List<String> fitted = Labels.split(request.text(known));
        List<String> own = Labels.split(request.text(at + LABELS));
        resolved.put(at, Partition.renumbered(request.numbers(at), own, fitted));
      } else if (request.has("data." + x + "_kind")
          && Kind.of(request.text("data." + x + "_kind")).isCategorical()) {
        throw new Refusal(
            "at holds numbers, but " + x + " holds categories; give their labels as text");
      }
    }
    return resolved;
  }
}
