package org.localqr.internal.data;

import org.jspecify.annotations.Nullable;

/**
 * A column of the data, with what its host knows of it. Dates and times are plain numbers here.
 * {@code kind} is the label of a {@link Kind}; hosts read it and {@code zone} to convert results.
 */
public record Variable(
    Column values, @Nullable String name, @Nullable String kind, @Nullable String zone) {
  public static Variable of(double[] values) {
    return new Variable(Column.of(values), null, null, null);
  }

  Variable with(Column other) {
    return new Variable(other, name, kind, zone);
  }
}
