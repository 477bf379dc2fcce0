package org.localqr.internal.wire;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.AbsentColumn;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;

/** The entries of a data set, without their prefix. */
final class DataCodec {
  private static final String LABELS = "by_labels";

  /** Marks the data of a compact fit, whose columns are empty. */
  private static final String COMPACT = "compact";

  private DataCodec() {}

  static Dataset read(Values entries) {
    Map<Role, Variable> others =
        Arrays.stream(Role.values())
            .filter(role -> entries.has(role.label))
            .collect(Collectors.toMap(role -> role, role -> variable(entries, role.label)));
    Dataset data =
        new Dataset(
            entries.numbered("x").stream().map(name -> variable(entries, name)).toList(),
            others,
            others.containsKey(Role.GROUP) ? Labels.split(entries.textOr(LABELS, "")) : List.of());
    return entries.has(COMPACT) ? data.withoutRows(AbsentColumn.DISCARDED) : data;
  }

  private static Variable variable(Values entries, String name) {
    return new Variable(
        entries.column(name),
        text(entries, name + "_name"),
        text(entries, name + "_kind"),
        text(entries, name + "_zone"),
        entries.has(labelsOf(name)) ? Labels.split(entries.text(labelsOf(name))) : null);
  }

  /** The groups' own labels belong to the data set, and their variable holds the full spellings. */
  private static String labelsOf(String name) {
    return name + (name.startsWith("x") ? "_labels" : Key.FULL_LABELS);
  }

  private static @Nullable String text(Values entries, String name) {
    return entries.has(name) ? entries.text(name) : null;
  }

  static Values write(Dataset data) {
    Values entries =
        !data.predictors().isEmpty() && data.isCompact()
            ? new Values().put(COMPACT, "yes")
            : new Values();
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      put(entries, NamedColumns.numbered("x", axis), data.predictor(axis));
    }
    Arrays.stream(Role.values())
        .filter(data::has)
        .forEach(role -> put(entries, role.label, data.get(role)));
    return data.has(Role.GROUP) ? entries.put(LABELS, Labels.join(data.labels())) : entries;
  }

  static void put(Values entries, String name, Variable variable) {
    entries.put(
        name, variable.values().equals(AbsentColumn.DISCARDED) ? Column.of() : variable.values());
    Optional.ofNullable(variable.name()).ifPresent(text -> entries.put(name + "_name", text));
    Optional.ofNullable(variable.kind()).ifPresent(text -> entries.put(name + "_kind", text));
    Optional.ofNullable(variable.zone()).ifPresent(text -> entries.put(name + "_zone", text));
    Optional.ofNullable(variable.labels())
        .ifPresent(labels -> entries.put(labelsOf(name), Labels.join(labels)));
  }
}
