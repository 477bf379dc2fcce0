package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.Fitter;
import org.localqr.internal.blend.windows.TestableFits;
import org.localqr.internal.blend.windows.WindowAverage;
import org.localqr.internal.blend.windows.WindowRule;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.run.Job;

/**
 * The weights of a blend move with x, which leaves ripples that are far smaller than its error but
 * show in its slope. So Lepski's selection runs once more, on the curve itself: it is replaced by
 * local cubics, in the widest windows in which the rows could not tell the two apart.
 */
final class FinalSmoothing implements TestableFits {
  /** The share of the usual critical values. It is small, as the curve has little noise left. */
  private static final double TOLERANCE = 0.04;

  /**
   * With fewer independent rows it shrinks in proportion, since a feature then rests on little
   * evidence.
   */
  private static final double AMPLE_ROWS = 2000;

  /** Windows lie this share of their half-width apart. Sparser ones make ripples of their own. */
  private static final double SPACING = 0.3;

  private final WindowTree tree;
  private final TestableFits cubics;

  /** For each window, minus the log-likelihood of its cubic if the rows lay on the curve. */
  private final double[] misfits;

  private FinalSmoothing(WindowTree tree, double[] curve, double[] precision, Job job) {
    this.tree = tree;
    BinnedResponses given = new BinnedResponses(curve.length);
    for (int bin = 0; bin < curve.length; bin++) {
      given.add(0, bin, curve[bin], precision[bin]);
    }
    Fitter fitter = tree.leastSquares(given, 3);
    fitter.preparePruning(job);
    cubics = fitter.fits(3);
    misfits = new double[tree.size()];
    int tasks = job.threads();
    // Wide windows come first, so each task takes an even share of every scale.
    job.forEach(
        tasks,
        task -> {
          TestableFits own = fitter.fits(3);
          for (int node = task; node < misfits.length; node += tasks) {
            misfits[node] = own.misfit(node, curve, precision) / 2;
          }
        });
  }

  /** {@code precision} is that of the level, as the rows of each bin alone would estimate it. */
  static double[] of(Pilot pilot, double[] curve, double[] precision, Job job) {
    Bins bins = pilot.bins.views().get(0).bins();
    WindowTree tree =
        pilot.windows.over(bins, pilot.centre().breaks.pieces(), pilot.bins.finestRows(), SPACING);
    double rows = bins.sample.size() / bins.folds.rowsPerIndependent();
    return WindowAverage.of(
        tree,
        new FinalSmoothing(tree, curve, precision, job),
        3,
        new WindowRule.Tested(TOLERANCE * Math.min(1, rows / AMPLE_ROWS), 0));
  }

  /** A curve has no noise that a small window could follow, but its bins must fix the cubic. */
  @Override
  public boolean usable(int node) {
    return tree.interpolates(node, 3);
  }

  @Override
  public double excess(int node, int other) {
    return misfits[other];
  }

  @Override
  public double value(int node, double[] point) {
    return cubics.value(node, point);
  }

  @Override
  public void addTo(int node, double votes, int[] bins, double[] sums, double[] totals) {
    cubics.addTo(node, votes, bins, sums, totals);
  }

  @Override
  public double misfit(int node, double[] curve, double[] precision) {
    return cubics.misfit(node, curve, precision);
  }
}
