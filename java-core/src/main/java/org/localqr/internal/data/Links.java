package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * What may make rows dependent: a shared cluster, and within it a close time. Whichever was not
 * given is 0 for all rows.
 */
public record Links(double[] clusters, double[] times) {
  /** Those of the rows as they were given, or null if the data name neither. */
  public static @Nullable Links of(Dataset data) {
    return data.isLinked() ? new Links(column(data, Role.CLUSTER), column(data, Role.TIME)) : null;
  }

  private static double[] column(Dataset data, Role role) {
    return data.has(role) ? data.get(role).values().values() : new double[data.rows()];
  }

  /**
   * Numbers the clusters by what they hold in some columns. Their numbers break ties between rows,
   * and so their labels would otherwise change a fit.
   */
  public Links numberedByContents(double[]... columns) {
    Map<Double, long[]> digests = new HashMap<>();
    for (int row = 0; row < clusters.length; row++) {
      long digest = 0;
      for (double[] column : columns) {
        digest = mixed(digest, column[row]);
      }
      long[] sums = digests.computeIfAbsent(clusters[row], label -> new long[2]);
      sums[0] += digest;
      // Times come second, so that their unit hardly ever matters.
      sums[1] += mixed(digest, times[row]);
    }
    List<long[]> inOrder = new ArrayList<>(digests.values());
    inOrder.sort(Arrays::compare);
    for (int number = 0; number < inOrder.size(); number++) {
      inOrder.get(number)[0] = number;
    }
    return new Links(
        Arrays.stream(clusters)
            .map(
                label ->
                    Double.isNaN(label)
                        ? label
                        : (double) Objects.requireNonNull(digests.get(label))[0])
            .toArray(),
        times);
  }

  private static long mixed(long digest, double value) {
    return new SplittableRandom(digest ^ Double.doubleToLongBits(value + 0.0)).nextLong();
  }

  boolean hasClusters() {
    return Arrays.stream(clusters).anyMatch(cluster -> cluster != clusters[0]);
  }

  Links select(int[] rows) {
    return new Links(
        Numbers.tabulate(rows.length, i -> clusters[rows[i]]),
        Numbers.tabulate(rows.length, i -> times[rows[i]]));
  }
}
