package org.localqr.internal.query;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.localqr.internal.dependence.SerialCorrelation;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Looks for {@link SerialCorrelation} in the ranks of an additive model's residuals from its
 * median: along each numeric predictor, and in the order in which the rows were given.
 */
final class CorrelatedRows {
  /** The chance of a false alarm, which all orders share (Bonferroni). */
  private static final double SIZE = 0.005;

  /** A weaker correlation hardly narrows a band, and a slight misfit can cause it. */
  private static final double LEAST_CORRELATION = 0.1;

  /** Residuals below this share of y are rounding. */
  private static final double ROUNDING = 1e-12;

  private CorrelatedRows() {}

  /** Where the residuals are plainly correlated, as in "along age". */
  static Optional<String> where(FittedModel fit, Job job) {
    if (fit.rows().data().hasClusterOrTime()) {
      return Optional.empty();
    }
    UsedRows rows = UsedRows.of(fit.model());
    double[] ranks =
        residualRanks(
            rows.y(),
            rows.centres(
                new Question(fit.forChecks(job), new Places(List.of()), Options.NONE, job)));
    // A fit merges copies of a row, so they are no fault. Ties in a predictor are broken by a hash,
    // since the given order may follow y.
    double[] hashes = Numbers.tabulate(rows.size(), row -> hash(rows, row));
    int[] order = Numbers.ascending(hashes);
    int[] shuffled =
        IntStream.range(0, order.length)
            .filter(i -> i == 0 || hashes[order[i]] != hashes[order[i - 1]])
            .map(i -> order[i])
            .toArray();
    int[] given = Arrays.stream(shuffled).sorted().toArray();
    int[] numeric =
        IntStream.range(0, fit.domain().predictors())
            .filter(axis -> !fit.domain().isCategory(axis))
            .toArray();
    double critical = -Numbers.normalQuantile(SIZE / (numeric.length + 1));
    double asGiven = isSorted(Numbers.at(rows.y(), given)) ? 0 : evidence(ranks, given);
    Optional<String> found =
        asGiven > critical ? Optional.of("in the order of the rows") : Optional.empty();
    // A predictor is the more useful answer, unless its evidence is much weaker.
    double strongest = Math.max(critical, asGiven / 2);
    for (int axis : numeric) {
      job.checkCancelled();
      double z = evidence(ranks, inOrder(shuffled, rows.x(axis)));
      if (z > strongest) {
        strongest = z;
        found = Optional.of("along " + fit.rows().data().name(axis));
      }
    }
    return found;
  }

  private static double evidence(double[] ranks, int[] order) {
    SerialCorrelation test = SerialCorrelation.of(Numbers.at(ranks, order));
    return test.correlation() < LEAST_CORRELATION ? 0 : test.z();
  }

  /** Equal residuals share their mean rank. */
  private static double[] residualRanks(double[] y, double[] centres) {
    double[] residuals =
        Numbers.tabulate(
            y.length,
            i -> Math.abs(y[i] - centres[i]) <= ROUNDING * Math.abs(y[i]) ? 0 : y[i] - centres[i]);
    double[] sorted = Numbers.sorted(residuals);
    return Arrays.stream(residuals)
        .map(
            value ->
                (Numbers.firstAtLeast(sorted, value) + Numbers.firstAbove(sorted, value)) / 2.0)
        .toArray();
  }

  /**
   * Whether the rows were sorted by y, at least within groups, which correlates any residuals: y
   * falls, or rises, less than half as often as it would in a random order.
   */
  private static boolean isSorted(double[] y) {
    double[] sorted = Numbers.sorted(y);
    double byChance =
        Arrays.stream(y).map(value -> Numbers.firstAtLeast(sorted, value)).sum() / y.length;
    long rises = IntStream.range(1, y.length).filter(i -> y[i] > y[i - 1]).count();
    long falls = IntStream.range(1, y.length).filter(i -> y[i] < y[i - 1]).count();
    return Math.min(rises, falls) < byChance / 2;
  }

  /** Of all that a row holds, in the 53 bits of a double. */
  private static double hash(UsedRows rows, int row) {
    long hash = new SplittableRandom(Double.doubleToLongBits(rows.y()[row] + 0.0)).nextLong();
    for (double[] column : rows.points().columns()) {
      hash = new SplittableRandom(hash ^ Double.doubleToLongBits(column[row])).nextLong();
    }
    return (double) (hash >>> 11);
  }

  /** Ties keep their order, and rows whose key is NaN are left out. */
  private static int[] inOrder(int[] rows, double[] keys) {
    return Arrays.stream(Numbers.ascendingKnown(Numbers.at(keys, rows)))
        .map(i -> rows[i])
        .toArray();
  }
}
