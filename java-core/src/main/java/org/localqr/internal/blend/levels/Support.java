package org.localqr.internal.blend.levels;

import java.util.Arrays;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.Numbers;

/**
 * Keeps a level between the lowest and the highest of the rows nearby. Where rows are dense, it is
 * there anyway. In a sparse tail, this stops a swing that no held-out row is there to refute.
 */
final class Support {
  private Support() {}

  /** Cuts a curve, in place, to the extremes of y in the smallest windows around each cell. */
  static void keepWithin(WindowTree tree, double leastRows, double[] curve) {
    Cells cells = tree.cells();
    double[] lowest = Numbers.tabulate(curve.length, cell -> Double.POSITIVE_INFINITY);
    double[] highest = Numbers.tabulate(curve.length, cell -> Double.NEGATIVE_INFINITY);
    double[] y = cells.sample.y();
    for (int cell = 0; cell < curve.length; cell++) {
      for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
        lowest[cell] = Math.min(lowest[cell], y[row]);
        highest[cell] = Math.max(highest[cell], y[row]);
      }
    }
    double[] moves = new double[curve.length];
    double[] totals = new double[curve.length];
    for (int node = 0; node < tree.size(); node++) {
      if (tree.isLeaf(node)) {
        double[] range = rangeAround(tree, node, leastRows, lowest, highest);
        tree.forEachCell(
            node,
            (cell, taper) -> {
              moves[cell] += taper * (Numbers.clamp(curve[cell], range[0], range[1]) - curve[cell]);
              totals[cell] += taper;
            });
      }
    }
    Arrays.setAll(curve, cell -> curve[cell] + (totals[cell] > 0 ? moves[cell] / totals[cell] : 0));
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
        (cell, weight) -> {
          range[0] = Math.min(range[0], lowest[cell]);
          range[1] = Math.max(range[1], highest[cell]);
        });
    return range;
  }
}
