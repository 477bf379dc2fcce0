package org.localqr.internal.blend.levels;

import java.util.Arrays;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Numbers;

/**
 * Keeps a level between the lowest and the highest y nearby. Where rows are dense, it is there
 * anyway. In a sparse tail, this stops a swing that no held-out row is there to refute.
 */
final class LocalRange {
  private LocalRange() {}

  /** Cuts a curve, in place, to the extremes of y in the smallest windows around each bin. */
  static void keepWithin(WindowTree tree, double leastRows, double[] curve) {
    Bins bins = tree.bins();
    double[] lowest = Numbers.tabulate(curve.length, bin -> Double.POSITIVE_INFINITY);
    double[] highest = Numbers.tabulate(curve.length, bin -> Double.NEGATIVE_INFINITY);
    double[] y = bins.sample.y();
    for (int bin = 0; bin < curve.length; bin++) {
      for (int row = bins.starts[bin]; row < bins.starts[bin + 1]; row++) {
        lowest[bin] = Math.min(lowest[bin], y[row]);
        highest[bin] = Math.max(highest[bin], y[row]);
      }
    }
    double[] moves = new double[curve.length];
    double[] totals = new double[curve.length];
    for (int node = 0; node < tree.size(); node++) {
      if (tree.isLeaf(node)) {
        double[] range = rangeAround(tree, node, leastRows, lowest, highest);
        tree.forEachBin(
            node,
            (bin, taper) -> {
              moves[bin] += taper * (Numbers.clamp(curve[bin], range[0], range[1]) - curve[bin]);
              totals[bin] += taper;
            });
      }
    }
    Arrays.setAll(curve, bin -> curve[bin] + (totals[bin] > 0 ? moves[bin] / totals[bin] : 0));
  }

  /** The extremes in a window, or in the first around it with enough rows to hold the level. */
  private static double[] rangeAround(
      WindowTree tree, int node, double leastRows, double[] lowest, double[] highest) {
    if (tree.rows(node) < leastRows && tree.parent(node) >= 0) {
      return rangeAround(tree, tree.parent(node), leastRows, lowest, highest);
    }
    double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
    tree.forEachWeight(
        node,
        (bin, weight) -> {
          range[0] = Math.min(range[0], lowest[bin]);
          range[1] = Math.max(range[1], highest[bin]);
        });
    return range;
  }
}
