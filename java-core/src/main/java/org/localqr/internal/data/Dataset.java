package org.localqr.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The caller's columns, by role and of one length, with the rows in their original positions. A fit
 * that is asked only for its stored curves may come with none.
 *
 * @param labels the name of each group
 */
public record Dataset(List<Variable> predictors, Map<Role, Variable> others, List<String> labels) {
  public Dataset {
    Limits.require("the number of predictors", predictors.size(), Limits.TERMS);
    Limits.require("the number of groups", labels.size(), Limits.GROUPS);
    for (int axis = 0; axis < predictors.size(); axis++) {
      Limits.require("the number of rows", predictors.get(axis).values().size(), Limits.ROWS);
      predictors
          .get(0)
          .values()
          .requireLengthOf("x", predictors.get(axis).values(), NamedColumns.numbered("x", axis));
    }
    for (Role role : Role.values()) {
      Variable other = others.get(role);
      if (other != null && !predictors.isEmpty()) {
        predictors.get(0).values().requireLengthOf("x", other.values(), role.label);
      }
    }
  }

  public static Dataset of(List<Variable> predictors) {
    return new Dataset(predictors, Map.of(), List.of());
  }

  public Dataset with(Role role, Variable variable) {
    Map<Role, Variable> more = new HashMap<>(others);
    more.put(role, variable);
    return new Dataset(predictors, more, labels);
  }

  /** With the label of each row's group; null is a missing one. */
  public Dataset withGroups(@Nullable String[] ofRows) {
    List<String> names = Partition.labels(ofRows);
    return new Dataset(predictors, others, names)
        .with(Role.GROUP, Variable.of(Partition.codes(ofRows, names)));
  }

  /** The columns of each group, as views of one copy of them all. */
  public IntFunction<Dataset> split(Partition groups) {
    Dataset whole = withoutGroups(column -> Column.of(column.values()));
    return group -> whole.withoutGroups(column -> column.select(groups.rows(group)));
  }

  private Dataset withoutGroups(UnaryOperator<Column> change) {
    Map<Role, Variable> changed = new HashMap<>(others);
    changed.remove(Role.GROUP);
    changed.replaceAll((role, variable) -> variable.with(change.apply(variable.values())));
    return new Dataset(
        predictors.stream().map(x -> x.with(change.apply(x.values()))).toList(),
        changed,
        List.of());
  }

  public int rows() {
    return predictor(0).values().size();
  }

  public Variable predictor(int axis) {
    return given("x", axis < predictors.size() ? predictors.get(axis) : null);
  }

  /** A predictor as messages name it. */
  public String describe(int axis) {
    return predictor(axis).describe(NamedColumns.numbered("x", axis));
  }

  /** A predictor as results name it. */
  public String name(int axis) {
    return Objects.requireNonNullElse(
        predictor(axis).name(), predictors.size() == 1 ? "x" : "x" + (axis + 1));
  }

  public void checkCategories() {
    for (int axis = 0; axis < predictors.size(); axis++) {
      Categories.check(predictor(axis), NamedColumns.numbered("x", axis));
    }
  }

  public boolean has(Role role) {
    return others.containsKey(role);
  }

  /** Whether the rows may depend on each other. */
  public boolean isLinked() {
    return has(Role.CLUSTER) || has(Role.TIME);
  }

  public Variable get(Role role) {
    return given(role.label, others.get(role));
  }

  private static Variable given(String name, @Nullable Variable variable) {
    if (variable == null) {
      throw new Refusal(name + " must be numeric, but is missing");
    }
    return variable;
  }
}
