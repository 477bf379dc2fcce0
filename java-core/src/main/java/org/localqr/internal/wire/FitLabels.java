package org.localqr.internal.wire;

import java.util.List;
import java.util.Objects;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Variable;

/**
 * Settles the labels of a fit's data. A host sends the keys of its groups as "by", "by2" and so on,
 * and those of its clusters as "cluster", "cluster2" and so on.
 */
final class FitLabels {
  private FitLabels() {}

  /** The entries of the data that the host must add to its own, or put in their place. */
  static Values settled(Values request) {
    Dataset data = ResultCodec.readData(request);
    Values changed = new Values();
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      String name = NamedColumns.numbered("x", axis);
      Variable given = data.predictor(axis);
      Variable spelled = given.respelled(Labels.areNumbers(request, "data." + name));
      if (!Objects.equals(spelled.labels(), given.labels())) {
        DataCodec.put(changed, name, spelled);
      }
    }
    if (request.has("cluster")) {
      changed.put("cluster", Key.combined("cluster", keys(request, "cluster")).codes());
    }
    if (request.has("by")) {
      List<String> names =
          request.numbered("by").stream().map(key -> request.textOr(key + "_name", "by")).toList();
      List<Key> keys = keys(request, "by");
      LabelColumn groups = Key.combined("by", keys);
      changed.putAll("", DataCodec.write(Dataset.of(List.of()).withGroups(groups, names)));
      if (keys.stream().anyMatch(key -> !key.inFull().isEmpty())) {
        List<String> full = groups.labels().stream().map(label -> Key.full(keys, label)).toList();
        changed.put("by" + Key.FULL_LABELS, Labels.join(full));
      }
    }
    return changed;
  }

  private static List<Key> keys(Values request, String role) {
    return request.numbered(role).stream()
        .map(name -> Key.read(request, name).settled(role))
        .toList();
  }
}
