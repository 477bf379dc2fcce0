package org.localqr.internal.data;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;

/**
 * A column of the data, with what its host knows of it. Dates and times are plain numbers here.
 * {@code kind} is the label of a {@link Kind}; hosts read it and {@code zone} to convert results.
 *
 * @param labels if the values can be the numbers of categories, their names. For groups, the full
 *     spellings of labels that do not tell their time or duration
 */
public record Variable(
    Column values,
    @Nullable String name,
    @Nullable String kind,
    @Nullable String zone,
    @Nullable List<String> labels) {
  public static Variable of(double[] values) {
    return new Variable(Column.of(values), null, null, null, null);
  }

  public Variable with(Column other) {
    return new Variable(other, name, kind, zone, labels);
  }

  /** Texts as the numbers of their categories; null is a missing one. */
  public static Variable ofCategories(String name, @Nullable String[] ofRows) {
    LabelColumn column = LabelColumn.ofTexts(ofRows);
    return new Variable(
        Column.of(column.codes()), name, Argument.label(Kind.CATEGORY), null, column.labels());
  }

  /** With one spelling for each label. See {@link LabelColumn#respelled}. */
  public Variable respelled(boolean areNumbers) {
    if (labels == null) {
      return this;
    }
    LabelColumn given = new LabelColumn(values.values(), labels, areNumbers);
    LabelColumn spelled = given.respelled(describe("x"));
    return spelled.labels().equals(labels)
        ? this
        : new Variable(Column.of(spelled.codes()), name, kind, zone, spelled.labels());
  }

  /** One below the other. Each may number its categories differently. */
  static Variable stacked(List<Variable> parts) {
    Variable first = parts.get(0);
    if (first.labels == null) {
      return first.with(
          Column.of(
              Numbers.joined(
                  parts.stream().map(part -> part.values.values()).toArray(double[][]::new))));
    }
    LabelColumn all =
        LabelColumn.ofTexts(
                parts.stream()
                    .flatMap(part -> Arrays.stream(part.values.values()).mapToObj(part::label))
                    .toArray(String[]::new))
            .inTextOrder();
    return new Variable(Column.of(all.codes()), first.name, first.kind, first.zone, all.labels());
  }

  /** The label that a value stands for, if any. */
  public @Nullable String label(double code) {
    return labels != null && code >= 0 && code < labels.size() ? labels.get((int) code) : null;
  }

  /** True and false have labels too, but are numbers unless the model is additive anyway. */
  public boolean isCategorical() {
    return Kind.of(kind).isCategorical();
  }

  /** As in "x (age)", for a message. Only a predictor without a name needs its number. */
  public String describe(String role) {
    return name == null || role.equals(name)
        ? role
        : role.replaceFirst("\\d+$", "") + " (" + Names.shown(name) + ")";
  }
}
