package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.WindowAverage;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.run.Job;

/**
 * The weights of a blend move with x, which leaves ripples that are far smaller than its error but
 * show in its slope. So Lepski's selection runs once more, on the curve itself: it is replaced by
 * local cubics, in the widest windows in which the rows could not tell the two apart.
 */
final class FinalSmoothing {
  /** The share of the usual critical values. It is small, as the curve has little noise left. */
  private static final double TOLERANCE = 0.14;

  /**
   * With fewer independent rows it shrinks in proportion, since a feature then rests on little
   * evidence.
   */
  private static final double AMPLE_ROWS = 2000;

  /** Windows lie this share of their half-width apart. Sparser ones make ripples of their own. */
  private static final double SPACING = 0.3;

  private FinalSmoothing() {}

  /** {@code precision} is that of the level, as the rows of each bin alone would estimate it. */
  static double[] of(Pilot pilot, double[] curve, double[] precision, Job job) {
    Bins bins = pilot.bins.views().get(0).bins();
    WindowTree tree =
        pilot.windows.over(bins, pilot.centre().breaks.pieces(), pilot.bins.finestRows(), SPACING);
    BinnedResponses given = new BinnedResponses(curve.length);
    for (int bin = 0; bin < curve.length; bin++) {
      given.add(0, bin, curve[bin], precision[bin]);
    }
    double factor =
        TOLERANCE * Math.min(1, bins.sample.size() / bins.folds.rowsPerIndependent() / AMPLE_ROWS);
    return WindowAverage.ofCurve(tree, tree.leastSquares(given, job), 3, factor, job);
  }
}
