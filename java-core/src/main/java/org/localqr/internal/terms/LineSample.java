package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;

/**
 * A few rows that stand for many along one predictor: in each short stretch of it, a systematic
 * sample along y (Madow 1949). A fit of them errs little more than one of all.
 *
 * @param nearest for each row of the whole table, a row of the sample in its stretch
 */
record LineSample(TableRows table, int[] nearest) {
  /** The sample has the geometric mean of this many rows and of their number. */
  private static final int AMPLE_ROWS = 2000;

  private static final int PER_STRETCH = 10;

  /**
   * Empty if it would save little, or would hide how rows depend on each other. {@code order} is
   * that of x.
   */
  static Optional<LineSample> of(TableRows whole, int[] order) {
    int length = (int) (PER_STRETCH * Math.sqrt((double) whole.size() / AMPLE_ROWS));
    if (length < 2 * PER_STRETCH || whole.sample().clusterTime() != null) {
      return Optional.empty();
    }
    double[] weights = new double[whole.size()];
    int[] nearest = new int[whole.size()];
    int stretches = order.length / length;
    for (int k = 0; k < stretches; k++) {
      int[] rows =
          Arrays.copyOfRange(
              order, k * length, k + 1 < stretches ? (k + 1) * length : order.length);
      pick(whole, rows, Numbers.scattered(k), weights);
      int last = Arrays.stream(rows).filter(row -> weights[row] > 0).findFirst().orElseThrow();
      for (int row : rows) {
        last = weights[row] > 0 ? row : last;
        nearest[row] = last;
      }
    }
    int[] kept = IntStream.range(0, weights.length).filter(row -> weights[row] > 0).toArray();
    int[] numbers = new int[weights.length];
    IntStream.range(0, kept.length).forEach(i -> numbers[kept[i]] = i);
    return Optional.of(
        new LineSample(
            whole.select(kept, Numbers.at(weights, kept)),
            Arrays.stream(nearest).map(row -> numbers[row]).toArray()));
  }

  /** Passes the weight of some rows to those at even steps of it, by side and then by y. */
  private static void pick(TableRows whole, int[] rows, double start, double[] weights) {
    SortedRows sample = whole.sample();
    int[] byY = Numbers.ascending(Numbers.tabulate(rows.length, i -> sample.y()[rows[i]]));
    double step = Arrays.stream(rows).mapToDouble(sample::weight).sum() / PER_STRETCH;
    double passed = start;
    for (int side = -1; side <= 1; side++) {
      for (int i : byY) {
        if (whole.sides()[rows[i]] == side) {
          double next = passed + sample.weight(rows[i]) / step;
          weights[rows[i]] = step * (Math.floor(next) - Math.floor(passed));
          passed = next;
        }
      }
    }
  }
}
