package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.windows.Stacking;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/**
 * Weighs curves against each other, window by window. A window starts from what the rows around it
 * say, but keeps a small chance that another curve is best in it, which its own rows can prove.
 */
final class LocalStacking {
  /** The chance that a window's best curve is not that of the window around it. */
  private static final double CHANGE = 0.03;

  private LocalStacking() {}

  /**
   * Returns each curve's weight at each cell.
   *
   * @param losses for each cell and curve, the held-out loss as a negative log-likelihood
   * @param handicaps for each curve, the loss that it starts with
   */
  static double[][] weights(WindowTree tree, double[][] losses, double[] handicaps, Job job) {

    int curves = handicaps.length;
    double[][] own = new double[tree.size()][curves];
    job.forRanges(
        tree.size(),
        32,
        (from, to) -> {
          for (int node = from; node < to; node++) {
            double[] sums = own[node];
            double once = 1 / tree.repetition(node);
            tree.forEachWeight(
                node, (cell, weight) -> Numbers.addMultiple(sums, once * weight, losses[cell]));
          }
        });
    double[] prior = Stacking.shares(handicaps);
    double[][] scores = new double[tree.size()][];
    double[][] atCells = new double[losses.length][curves];
    double[] totals = new double[losses.length];
    for (int node = 0; node < scores.length; node++) {
      double[] start = prior;
      if (tree.parent(node) >= 0) {
        double[] around = scores[tree.parent(node)].clone();
        Numbers.addMultiple(around, -1, own[node]);
        start = Stacking.shares(around);
      }
      scores[node] = new double[curves];
      for (int curve = 0; curve < curves; curve++) {
        scores[node][curve] =
            own[node][curve] - Math.log((1 - CHANGE) * start[curve] + CHANGE * prior[curve]);
      }
      if (tree.isLeaf(node)) {
        double[] shares = Stacking.shares(scores[node]);
        tree.forEachCell(
            node,
            (cell, taper) -> {
              Numbers.addMultiple(atCells[cell], taper, shares);
              totals[cell] += taper;
            });
      }
    }
    double[][] weights = new double[curves][];
    for (int curve = 0; curve < curves; curve++) {
      weights[curve] = tree.means(column(atCells, curve), totals, tree.cells().cellsOf(Cells.ALL));
    }
    return weights;
  }

  private static double[] column(double[][] rows, int index) {
    double[] column = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      column[i] = rows[i][index];
    }
    return column;
  }
}
