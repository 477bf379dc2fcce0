package org.localqr.internal.censoring;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Grows a {@link LimitTree}, by the Poisson deviance of the marks against the hazard of their node.
 */
final class LimitTreeGrower {
  /** Fewer rows would show little of a distribution. */
  private static final int LEAF_ROWS = 10;

  /** This bounds the stack, where each split takes off only a few rows. */
  private static final int DEEPEST = 40;

  /** A leaf keeps the steps at which its share has fallen by this factor. */
  private static final double STEP = 0.97;

  private record Cut(double gain, int axis, double[] first) {}

  private final double[][] x;
  private final IntPredicate isCategory;
  private final double[] z;
  private final double[] weights;
  private final IntPredicate isMarked;

  /**
   * For the rows of the node at hand: the marks that its hazard expects, and those that they have.
   */
  private final double[] expected;

  private final double[] observed;

  /**
   * The marked z are upper limits of what can be seen. The weights sum to the effective number of
   * rows.
   */
  LimitTreeGrower(
      double[][] x, IntPredicate isCategory, double[] z, double[] weights, IntPredicate isMarked) {
    this.x = x;
    this.isCategory = isCategory;
    this.z = z;
    this.weights = weights;
    this.isMarked = isMarked;
    expected = new double[z.length];
    observed = Numbers.tabulate(z.length, row -> isMarked.test(row) ? weights[row] : 0);
  }

  LimitTree grow(Job job) {
    return grow(Numbers.ascending(z), 0, job);
  }

  private LimitTree grow(int[] rows, int depth, Job job) {
    job.checkCancelled();
    KaplanMeier limits = KaplanMeier.ofLimits(rows, z, weights, isMarked);
    DoubleUnaryOperator hazard = limits.cumulativeHazard();
    Arrays.stream(rows).forEach(row -> expected[row] = weights[row] * hazard.applyAsDouble(z[row]));
    // Schwarz's criterion, for a place and a ratio of hazards.
    Cut best = new Cut(2 * Math.log(rows.length), -1, new double[0]);
    for (int axis = 0; axis < x.length && depth < DEEPEST && limits.times().length > 0; axis++) {
      Cut own = bestCut(rows, axis);
      best = own.gain > best.gain ? own : best;
    }
    if (best.axis < 0) {
      // Of n rows, the fewer than √n that are followed further show no level.
      return new LimitTree.Leaf(limits.thinned(STEP, 1 / Math.sqrt(rows.length)));
    }
    Cut cut = best;
    boolean areCategories = isCategory.test(cut.axis);
    IntPredicate isFirst =
        row -> LimitTree.Split.isFirst(x[cut.axis][row], areCategories, cut.first);
    return new LimitTree.Split(
        cut.axis,
        areCategories,
        cut.first,
        grow(Arrays.stream(rows).filter(isFirst).toArray(), depth + 1, job),
        grow(Arrays.stream(rows).filter(isFirst.negate()).toArray(), depth + 1, job));
  }

  private Cut bestCut(int[] rows, int axis) {
    double[] keys = keys(rows, axis);
    int[] order = Numbers.ascending(keys);
    double all = Arrays.stream(rows).mapToDouble(row -> observed[row]).sum();
    double marks = 0;
    double due = 0;
    double most = 0;
    int place = 0;
    for (int i = 1; i <= rows.length - LEAF_ROWS; i++) {
      marks += observed[rows[order[i - 1]]];
      due += expected[rows[order[i - 1]]];
      if (i >= LEAF_ROWS && keys[order[i]] > keys[order[i - 1]]) {
        double gain = deviance(marks, due, all) + deviance(all - marks, all - due, all);
        place = gain > most ? i : place;
        most = Math.max(most, gain);
      }
    }
    if (place == 0) {
      return new Cut(0, axis, new double[0]);
    }
    double low = keys[order[place - 1]];
    double high = keys[order[place]];
    return new Cut(
        most,
        axis,
        isCategory.test(axis)
            ? Arrays.stream(order, 0, place)
                .mapToDouble(i -> x[axis][rows[i]])
                .distinct()
                .sorted()
                .toArray()
            : new double[] {Math.min(low + (high - low) / 2, Math.nextDown(high))});
  }

  /**
   * A number is cut along itself with its gaps last, and categories along their ratios of hazards.
   */
  private double[] keys(int[] rows, int axis) {
    double[] column = x[axis];
    if (!isCategory.test(axis)) {
      return Numbers.tabulate(
          rows.length, i -> Double.isNaN(column[rows[i]]) ? Double.MAX_VALUE : column[rows[i]]);
    }
    Map<Double, double[]> sums = new HashMap<>();
    double[][] ofRows = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      ofRows[i] = sums.computeIfAbsent(column[rows[i]], code -> new double[2]);
      ofRows[i][0] += observed[rows[i]];
      ofRows[i][1] += expected[rows[i]];
    }
    return Numbers.tabulate(
        rows.length, i -> ofRows[i][0] / Math.max(ofRows[i][1], Double.MIN_NORMAL));
  }

  private static double deviance(double marks, double due, double all) {
    // The differences of the sums are rounded.
    double least = 1e-9 * all;
    return marks > least ? 2 * marks * Math.log(marks / Math.max(due, least)) : 0;
  }
}
