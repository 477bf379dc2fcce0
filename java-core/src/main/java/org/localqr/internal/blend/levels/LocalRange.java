package org.localqr.internal.blend.levels;

import java.util.Arrays;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Numbers;

/**
 * Keeps a level where nearby rows support it: between their extremes, either as they are or slid
 * along the centre. So a level goes on rising past the highest row, but in a sparse tail it makes
 * no swing that no held-out row is there to refute.
 */
final class LocalRange {
  private LocalRange() {}

  /** Cuts a curve, in place, to the limits in the smallest windows around each bin. */
  static void keepWithin(WindowTree tree, double leastRows, double[] centre, double[] curve) {
    Bins bins = tree.bins();
    double[] lowest = Numbers.filled(curve.length, Double.POSITIVE_INFINITY);
    double[] highest = Numbers.filled(curve.length, Double.NEGATIVE_INFINITY);
    double[] y = bins.sample.y();
    for (int bin = 0; bin < curve.length; bin++) {
      for (int row = bins.starts[bin]; row < bins.starts[bin + 1]; row++) {
        lowest[bin] = Math.min(lowest[bin], y[row]);
        highest[bin] = Math.max(highest[bin], y[row]);
      }
    }
    double[] moves = new double[curve.length];
    double[] totals = new double[curve.length];
    for (int leaf = 0; leaf < tree.size(); leaf++) {
      if (tree.isLeaf(leaf)) {
        int node = leaf;
        while (tree.rows(node) < leastRows && tree.parent(node) >= 0) {
          node = tree.parent(node);
        }
        Extremes near = new Extremes();
        tree.forEachWeight(node, (bin, weight) -> near.add(lowest[bin], highest[bin], centre[bin]));
        tree.forEachBin(
            leaf,
            (bin, taper) -> {
              moves[bin] += taper * (near.nearest(curve[bin], centre[bin]) - curve[bin]);
              totals[bin] += taper;
            });
      }
    }
    Arrays.setAll(curve, bin -> curve[bin] + (totals[bin] > 0 ? moves[bin] / totals[bin] : 0));
  }

  /** Of y, and of its distance from the centre. */
  private static final class Extremes {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    double below = Double.POSITIVE_INFINITY;
    double above = Double.NEGATIVE_INFINITY;

    void add(double lowest, double highest, double centre) {
      low = Math.min(low, lowest);
      high = Math.max(high, highest);
      below = Math.min(below, lowest - centre);
      above = Math.max(above, highest - centre);
    }

    double nearest(double value, double centre) {
      double reach = Standardisation.REACH * (high - low);
      return Numbers.clamp(
          value,
          Numbers.clamp(centre + below, low - reach, low),
          Numbers.clamp(centre + above, high, high + reach));
    }
  }
}
