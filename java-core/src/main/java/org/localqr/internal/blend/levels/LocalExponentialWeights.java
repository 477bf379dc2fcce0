package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.windows.ExponentialWeights;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Exponential weights for curves, window by window from the widest down. A window's prior is the
 * weights from the rows around it, mixed with a small share of the first prior, so that its own
 * rows can overturn them. That is the fixed share of Herbster and Warmuth (1998), across scales.
 */
final class LocalExponentialWeights {
  /** The prior chance that a window's best curve is not that of the window around it. */
  private static final double FIXED_SHARE = 0.03;

  private LocalExponentialWeights() {}

  /**
   * Returns each curve's weight at each bin.
   *
   * @param losses for each bin and curve, the held-out loss as a negative log-likelihood
   * @param penalties for each curve, the loss that it starts with
   */
  static double[][] weights(WindowTree tree, double[][] losses, double[] penalties, Job job) {

    int curves = penalties.length;
    double[][] own = new double[tree.size()][curves];
    job.forRanges(
        tree.size(),
        32,
        (from, to) -> {
          for (int node = from; node < to; node++) {
            double[] sums = own[node];
            double once = 1 / tree.repetition(node);
            tree.forEachWeight(
                node, (bin, weight) -> Numbers.addMultiple(sums, once * weight, losses[bin]));
          }
        });
    double[] prior = ExponentialWeights.shares(penalties);
    double[][] scores = new double[tree.size()][];
    double[][] atBins = new double[losses.length][curves];
    double[] totals = new double[losses.length];
    for (int node = 0; node < scores.length; node++) {
      double[] start = prior;
      if (tree.parent(node) >= 0) {
        double[] around = scores[tree.parent(node)].clone();
        Numbers.addMultiple(around, -1, own[node]);
        start = ExponentialWeights.shares(around);
      }
      scores[node] = new double[curves];
      for (int curve = 0; curve < curves; curve++) {
        scores[node][curve] =
            own[node][curve]
                - Math.log((1 - FIXED_SHARE) * start[curve] + FIXED_SHARE * prior[curve]);
      }
      if (tree.isLeaf(node)) {
        double[] shares = ExponentialWeights.shares(scores[node]);
        tree.forEachBin(
            node,
            (bin, taper) -> {
              Numbers.addMultiple(atBins[bin], taper, shares);
              totals[bin] += taper;
            });
      }
    }
    double[][] weights = new double[curves][];
    for (int curve = 0; curve < curves; curve++) {
      weights[curve] = tree.means(column(atBins, curve), totals, tree.bins().binsOf(Bins.ALL));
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
