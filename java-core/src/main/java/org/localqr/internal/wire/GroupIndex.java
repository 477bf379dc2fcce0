package org.localqr.internal.wire;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.LabelIndex;
import org.localqr.internal.data.Role;

/** Finds the groups of a fit by their keys. Each key has its own spelling, and so its own index. */
final class GroupIndex {
  private final List<Key> asked;
  private final boolean isOneKey;
  private final LabelIndex whole;
  private final List<List<String>> ofKeys = new ArrayList<>();
  private final List<LabelIndex> indexes = new ArrayList<>();

  GroupIndex(Dataset data, List<Key> asked) {
    this.asked = asked;
    List<String> labels = data.labels();
    List<String> full = Objects.requireNonNullElse(data.get(Role.GROUP).labels(), List.of());
    Map<String, String> inFull = Key.paired(labels, full);
    isOneKey = asked.size() == 1 && !data.hasSeveralKeys();
    whole = new LabelIndex(labels, isOneKey ? inFull : Map.of());
    if (isOneKey) {
      return;
    }
    List<List<String>> parts = labels.stream().map(LabelColumn::parts).toList();
    List<List<String>> fullParts = full.stream().map(LabelColumn::parts).toList();
    for (int key = 0; key < parts.get(0).size(); key++) {
      addKey(key, parts, fullParts);
    }
    if (asked.size() > 1 && asked.size() != ofKeys.size()) {
      throw new LqrException(
          "by has " + asked.size() + " columns, but the groups were made from " + ofKeys.size());
    }
  }

  private void addKey(int key, List<List<String>> parts, List<List<String>> fullParts) {
    Set<String> labels = new LinkedHashSet<>();
    Map<String, String> inFull = new HashMap<>();
    for (int group = 0; group < parts.size(); group++) {
      if (key < parts.get(group).size()) {
        String label = parts.get(group).get(key);
        labels.add(label);
        if (group < fullParts.size() && !fullParts.get(group).get(key).equals(label)) {
          inFull.put(label, fullParts.get(group).get(key));
        }
      }
    }
    ofKeys.add(List.copyOf(labels));
    indexes.add(new LabelIndex(ofKeys.get(key), inFull));
  }

  /** The number of the group for a label of the combined keys, or {@link LabelIndex#UNSEEN}. */
  int find(String label) {
    if (isOneKey) {
      return findIn(whole, label, asked.get(0));
    }
    List<String> parts = new ArrayList<>(LabelColumn.parts(label));
    for (int key = 0; key < parts.size() && parts.size() == ofKeys.size(); key++) {
      int found =
          asked.size() > 1
              ? findIn(indexes.get(key), parts.get(key), asked.get(key))
              : indexes.get(key).find(parts.get(key), false);
      if (found == LabelIndex.UNSEEN) {
        return found;
      }
      parts.set(key, ofKeys.get(key).get(found));
    }
    return whole.find(LabelColumn.joined(parts.stream()), false);
  }

  private static int findIn(LabelIndex index, String label, Key key) {
    return index.find(label, key.full(label), key.column().areNumbers());
  }
}
