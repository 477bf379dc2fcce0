package org.localqr.internal.query;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Role;
import org.localqr.internal.numeric.Numbers;

/** The folds of a cross-validation: the rows that each refit sees, and those that it predicts. */
final class HeldOutFolds {
  private static final int FOLDS = 5;

  record Fold(int[] training, int[] heldOut) {}

  private HeldOutFolds() {}

  /** Of some rows of the data. The order in which they came changes nothing. */
  static List<Fold> of(Dataset data, int[] rows, long seed) {
    return data.has(Role.TIME)
        ? rolling(data.get(Role.TIME).values().values(), rows)
        : dealt(data, rows, seed);
  }

  /** The times are cut into equal stretches. Each but the first is predicted from all before it. */
  private static List<Fold> rolling(double[] times, int[] rows) {
    double[] sorted = Numbers.sorted(Numbers.at(times, rows));
    double[] cuts =
        IntStream.rangeClosed(1, FOLDS)
            .mapToDouble(k -> sorted[(int) ((long) k * sorted.length / (FOLDS + 1))])
            .filter(cut -> cut > sorted[0])
            .distinct()
            .toArray();
    if (cuts.length == 0) {
      throw new LqrException(
          "a backtest needs rows at several times, but nearly all have the first");
    }
    return IntStream.range(0, cuts.length)
        .mapToObj(
            k ->
                new Fold(
                    Arrays.stream(rows).filter(row -> times[row] < cuts[k]).toArray(),
                    Arrays.stream(rows)
                        .filter(
                            row ->
                                times[row] >= cuts[k]
                                    && (k + 1 == cuts.length || times[row] < cuts[k + 1]))
                        .toArray()))
        .toList();
  }

  /** Rows, or whole clusters, are shuffled by their contents, and dealt out group by group. */
  private static List<Fold> dealt(Dataset data, int[] rows, long seed) {
    long[] digests = new long[rows.length];
    Arrays.fill(digests, seed);
    // The numbers of categories may follow the order of the rows.
    Stream.concat(
            data.predictors().stream().filter(x -> !x.isCategorical()),
            Stream.of(data.get(Role.RESPONSE)))
        .forEach(
            variable -> {
              double[] values = variable.values().values();
              Arrays.setAll(
                  digests,
                  i ->
                      digests[i]
                          + new SplittableRandom(
                                  seed ^ Double.doubleToLongBits(values[rows[i]] + 0.0))
                              .nextLong());
            });
    double[] groups =
        data.has(Role.GROUP) ? data.get(Role.GROUP).values().values() : new double[data.rows()];
    double[] clusters =
        data.has(Role.CLUSTER)
            ? data.get(Role.CLUSTER).values().values()
            : Numbers.tabulate(data.rows(), row -> row);
    Map<Double, Unit> units = new HashMap<>();
    IntStream.range(0, rows.length)
        .forEach(
            i ->
                units.merge(
                    clusters[rows[i]],
                    new Unit(clusters[rows[i]], groups[rows[i]], digests[i]),
                    Unit::and));
    if (units.size() < 2) {
      throw new LqrException(
          "cross-validation holds out whole clusters, but the rows have only one");
    }
    Map<Double, Integer> folds = new HashMap<>();
    units.values().stream()
        .sorted(
            Comparator.comparingDouble(Unit::group)
                .thenComparingLong(Unit::digest)
                .thenComparingDouble(Unit::cluster))
        .forEachOrdered(unit -> folds.put(unit.cluster, folds.size() % FOLDS));
    IntUnaryOperator foldOf = row -> Objects.requireNonNull(folds.get(clusters[row]));
    return IntStream.range(0, Math.min(FOLDS, units.size()))
        .mapToObj(
            fold ->
                new Fold(
                    Arrays.stream(rows).filter(row -> foldOf.applyAsInt(row) != fold).toArray(),
                    Arrays.stream(rows).filter(row -> foldOf.applyAsInt(row) == fold).toArray()))
        .toList();
  }

  /** What is held out together. */
  private record Unit(double cluster, double group, long digest) {
    Unit and(Unit other) {
      return new Unit(cluster, Math.min(group, other.group), digest + other.digest);
    }
  }
}
