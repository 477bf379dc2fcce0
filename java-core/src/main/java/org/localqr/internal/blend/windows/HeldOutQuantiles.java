package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.solver.HeldOutSolver;
import org.localqr.internal.run.Job;

/**
 * Exact quantile fits without each fold, in the windows of a line that all rows chose. Tests of
 * their own would cost as much again, and gain nothing in the accuracy studies.
 */
final class HeldOutQuantiles {
  /** Fewer are not worth a thread. */
  private static final int WINDOWS_PER_TASK = 16;

  private final LineCoreset points;
  private final int degree;

  /** By window and fold. */
  private final Polynomial[][] fits;

  /** The fits to all rows must exist in the chosen windows, as several threads read them. */
  HeldOutQuantiles(LineCoreset points, int degree, LineQuantiles whole, int[] chosen, Job job) {
    this.points = points;
    this.degree = degree;
    fits = new Polynomial[points.tree.size()][];
    // Wide windows come first, so each task takes an even share of every scale.
    int tasks = Math.min(job.threads(), chosen.length / WINDOWS_PER_TASK + 1);
    job.forEach(
        tasks,
        task -> {
          LineCoreset.Weigher weigher = points.new Weigher();
          HeldOutSolver solver =
              new HeldOutSolver(points.coreset.tau, points.coreset.folds, Bins.FOLDS);
          for (int i = task; i < chosen.length; i += tasks) {
            job.checkCancelled();
            fits[chosen[i]] = solver.solve(weigher.cover(chosen[i]), degree, whole.fit(chosen[i]));
          }
        });
  }

  WindowModels without(int fold) {
    return new LineFits(points.tree) {
      @Override
      Polynomial fit(int node) {
        return fits[node][fold];
      }

      @Override
      public double atom(int node) {
        return points.atom(node, fit(node), degree, fold);
      }
    };
  }
}
