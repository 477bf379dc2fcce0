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
      changed.put("cluster", LabelColumn.combined("cluster", keys(request, "cluster")).codes());
    }
    if (request.has("by")) {
      List<String> names =
          request.numbered("by").stream().map(key -> request.textOr(key + "_name", "by")).toList();
      changed.putAll(
          "",
          DataCodec.write(
              Dataset.of(List.of())
                  .withGroups(LabelColumn.combined("by", keys(request, "by")), names)));
    }
    return changed;
  }

  private static List<LabelColumn> keys(Values request, String role) {
    return request.numbered(role).stream()
        .map(name -> Labels.read(request, name).respelled(role))
        .map(key -> key.areNumbers() ? key.inNumericOrder() : key)
        .toList();
  }
}
