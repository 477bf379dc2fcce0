package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.geometry.Space;
import org.localqr.internal.geometry.SurfaceRows;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The predictors that a surface is fitted on. Those that are constant, or linear in the others, add
 * nothing and are left out. The rest stand in an order that the data decide, since folds and the
 * spatial index follow that order, and the order of the user's columns must change nothing.
 *
 * @param space of all given predictors
 * @param axes the used ones. If all are constant, that is the first
 * @param redundancy a sentence on the others, if there are any
 */
record PredictorChoice(Space space, int[] axes, Optional<String> redundancy) {
  /** Ranks are coarsened to this many, so that the sum of their products is exact in a long. */
  private static final int MOST_RANKS = 1 << 19;

  /**
   * Orders predictors by facts that depend neither on the order of the rows nor on units.
   *
   * @param association the size of the covariance of its ranks with those of y
   * @param checksum of the pairs of ranks, which breaks ties
   */
  private record Rank(int axis, boolean isFree, long association, long checksum, String name) {
    static final Comparator<Rank> ORDER =
        Comparator.comparing(Rank::isFree)
            .thenComparingLong(rank -> -rank.association)
            .thenComparingLong(Rank::checksum)
            .thenComparing(Rank::name);
  }

  /**
   * @param isConstrained whether a predictor has a shape or a period, and so is the last to go
   */
  static PredictorChoice of(Dataset data, double[] periods, IntPredicate isConstrained, Job job) {
    SurfaceRows rows = SurfaceRows.of(data, periods, job);
    Space space = rows.space();
    long[] ofY = centredRanks(rows.column(periods.length));
    Rank[] ranks = new Rank[periods.length];
    job.forEach(
        ranks.length,
        axis -> {
          long[] ofX = centredRanks(rows.column(axis));
          long covariance = 0;
          long checksum = 0;
          for (int row = 0; row < ofX.length; row++) {
            covariance += ofX[row] * ofY[row];
            checksum += Long.rotateLeft(ofX[row] * 0x9E3779B97F4A7C15L, 29) * (2 * ofY[row] + 1);
          }
          ranks[axis] =
              new Rank(
                  axis, !isConstrained.test(axis), Math.abs(covariance), checksum, data.name(axis));
        });
    int[] order = Arrays.stream(ranks).sorted(Rank.ORDER).mapToInt(Rank::axis).toArray();
    Gram.Factor factor = crossProducts(rows, space, order).factor(order.length + 1);
    int[] axes =
        IntStream.range(0, order.length)
            .filter(i -> factor.determines(i + 1))
            .map(i -> order[i])
            .toArray();
    return new PredictorChoice(
        space, axes.length > 0 ? axes : new int[] {0}, redundancy(data, space, axes));
  }

  /** Tied values share their mean rank, and the middle rank is 0. */
  private static long[] centredRanks(double[] values) {
    int[] order = Numbers.ascending(values);
    long[] ranks = new long[values.length];
    int coarseness = 1 + values.length / MOST_RANKS;
    for (int from = 0, to = 0; from < order.length; from = to) {
      while (to < order.length && values[order[to]] == values[order[from]]) {
        to++;
      }
      for (int i = from; i < to; i++) {
        ranks[order[i]] = ((long) from + to - values.length) / coarseness;
      }
    }
    return ranks;
  }

  /** Of a constant and the predictors in some order. */
  private static Gram crossProducts(SurfaceRows rows, Space space, int[] order) {
    Gram gram = new Gram(order.length + 1);
    double[] features = new double[order.length + 1];
    double[] middle =
        space.scaled(Numbers.tabulate(order.length, axis -> Numbers.median(rows.column(axis))));
    for (double[] row : rows.usable()) {
      double[] place = space.scaled(row);
      Arrays.setAll(features, m -> m == 0 ? 1 : place[order[m - 1]] - middle[order[m - 1]]);
      // Every row gets the same length, or one far row would make all others look collinear.
      gram.add(features, 1 / Numbers.dot(features, features), 0);
    }
    return gram;
  }

  private static Optional<String> redundancy(Dataset data, Space space, int[] axes) {
    String used =
        Arrays.stream(axes).sorted().mapToObj(data::name).collect(Collectors.joining(" and "));
    List<String> reasons =
        IntStream.range(0, space.predictors())
            .filter(axis -> Arrays.stream(axes).noneMatch(kept -> kept == axis))
            .mapToObj(
                axis ->
                    "the predictor "
                        + data.name(axis)
                        + (space.lowest()[axis] == space.highest()[axis]
                            ? " is constant"
                            : " is collinear with " + used))
            .toList();
    return reasons.isEmpty() ? Optional.empty() : Optional.of(String.join(", and ", reasons));
  }
}
