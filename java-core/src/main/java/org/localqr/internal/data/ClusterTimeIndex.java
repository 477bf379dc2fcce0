package org.localqr.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Numbers;

/**
 * What may make rows dependent: a shared cluster, and within it a close time. Whichever was not
 * given is 0 for all rows.
 */
public record ClusterTimeIndex(double[] clusters, double[] times) {
  /** Those of the rows as they were given, or null if the data name neither. */
  public static @Nullable ClusterTimeIndex of(Dataset data) {
    return data.hasClusterOrTime()
        ? new ClusterTimeIndex(column(data, Role.CLUSTER), column(data, Role.TIME))
        : null;
  }

  private static double[] column(Dataset data, Role role) {
    return data.has(role) ? data.get(role).values().values() : new double[data.rows()];
  }

  /**
   * Numbers the clusters from 0, by what they hold in some columns. Their numbers break ties
   * between rows, and so their labels would otherwise change a fit.
   */
  public ClusterTimeIndex numberedByContents(double[]... columns) {
    if (Arrays.stream(clusters).allMatch(cluster -> cluster == clusters[0])) {
      return new ClusterTimeIndex(new double[clusters.length], times);
    }
    Map<Double, Digest> digests = new HashMap<>();
    Digest[] ofRows = new Digest[clusters.length];
    for (int row = 0; row < clusters.length; row++) {
      long values = 0;
      for (double[] column : columns) {
        values = mixed(values, column[row]);
      }
      ofRows[row] =
          row > 0 && clusters[row] == clusters[row - 1]
              ? ofRows[row - 1]
              : digests.computeIfAbsent(clusters[row], label -> new Digest());
      ofRows[row].values += values;
      ofRows[row].withTimes += mixed(values, times[row]);
    }
    List<Digest> inOrder = new ArrayList<>(digests.values());
    // Times come second, so that their unit hardly ever matters.
    inOrder.sort(
        (a, b) ->
            a.values != b.values
                ? Long.compare(a.values, b.values)
                : Long.compare(a.withTimes, b.withTimes));
    for (int number = 0; number < inOrder.size(); number++) {
      inOrder.get(number).number = number;
    }
    double[] numbers = new double[clusters.length];
    for (int row = 0; row < numbers.length; row++) {
      numbers[row] = Double.isNaN(clusters[row]) ? Double.NaN : ofRows[row].number;
    }
    return new ClusterTimeIndex(numbers, times);
  }

  private static final class Digest {
    long values;
    long withTimes;
    int number;
  }

  private static long mixed(long digest, double value) {
    return new SplittableRandom(digest ^ Double.doubleToLongBits(value + 0.0)).nextLong();
  }

  ClusterTimeIndex select(int[] rows) {
    return new ClusterTimeIndex(Numbers.at(clusters, rows), Numbers.at(times, rows));
  }
}
