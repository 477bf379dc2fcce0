package org.localqr.internal.data;

import org.jspecify.annotations.Nullable;

/**
 * What may make rows dependent: a shared cluster, and within it a close time. Whichever was not given
 * is 0 for all rows.
 */
public record Links(double[] clusters, double[] times) {
  /** Those of the rows as they were given, or null if the data name neither. */
  public static @Nullable Links of(Dataset data) {
    return data.isLinked() ? new Links(column(data, Role.CLUSTER), column(data, Role.TIME)) : null;
  }

  private static double[] column(Dataset data, Role role) {
    return data.has(role) ? data.get(role).values().values() : new double[data.rows()];
  }

  Links select(int[] rows) {
    return new Links(
        Numbers.tabulate(rows.length, i -> clusters[rows[i]]),
        Numbers.tabulate(rows.length, i -> times[rows[i]]));
  }
}
