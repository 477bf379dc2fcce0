package org.localqr.internal.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column of the data, with what its host knows of it. Dates and times are plain numbers here.
 * {@code kind} is the label of a {@link Kind}; hosts read it and {@code zone} to convert results.
 *
 * @param labels if the values can be the numbers of categories, their names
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

  Variable with(Column other) {
    return new Variable(other, name, kind, zone, labels);
  }

  /** Texts as the numbers of their categories; null is a missing one. */
  public static Variable ofCategories(String name, @Nullable String[] ofRows) {
    List<String> labels = Partition.labels(ofRows);
    return new Variable(
        Column.of(Partition.codes(ofRows, labels)),
        name,
        Argument.label(Kind.CATEGORY),
        null,
        labels);
  }

  /** True and false have labels too, but are numbers unless the model is additive anyway. */
  public boolean isCategorical() {
    return Kind.of(kind).isCategorical();
  }

  /** As in "x2 (age)", for a message. */
  public String describe(String role) {
    return name == null || role.equals(name) ? role : role + " (" + name + ")";
  }
}
