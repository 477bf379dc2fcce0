package org.localqr.internal.paper;

import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.run.Job;

/**
 * The paper's procedure: climb the ladder while each fit is consistent with all narrower windows,
 * and keep the last fit accepted. One thread owns each climb.
 */
final class LepskiSelection<F extends LocalFit<F>> {
  /** Fits that differ only by rounding must pass even a critical value of 0. */
  private static final double ROUNDING = 1e-10;

  /**
   * A loss of more than this many noise scales comes from far rows, and hides the others' digits.
   */
  private static final double SWAMPED = 1e8;

  private final LocalProblem<F> problem;
  private final Procedure procedure;
  private final Job job;
  private final List<F> rungs;
  private final double[] losses;

  /** For each window, an upper bound on its statistic T against the latest fit. */
  private final double[] bounds;

  LepskiSelection(LocalProblem<F> problem, Procedure procedure, Job job) {
    this.problem = problem;
    this.procedure = procedure;
    this.job = job;
    rungs = problem.rungs(procedure.criticalValues().length + 1);
    losses = new double[rungs.size()];
    bounds = new double[rungs.size()];
  }

  /** The selected fit at a point, valid until the next call. */
  F select(double[] point) {
    double scale = procedure.noiseScale().applyAsDouble(point);
    fit(point, 0);
    for (int k = 1; k < rungs.size(); k++) {
      losses[k - 1] = rungs.get(k - 1).lossOf(rungs.get(k - 1));
      fit(point, k);
      if (!consistent(k, scale)) {
        return rungs.get(k - 1);
      }
    }
    return rungs.get(rungs.size() - 1);
  }

  /** Every step at a point, also those past the rejection. */
  List<PathStep> path(double[] point) {
    int selected = rungs.indexOf(select(point));
    for (int k = selected + 2; k < rungs.size(); k++) {
      fit(point, k);
    }
    return IntStream.range(0, rungs.size())
        .mapToObj(
            k ->
                new PathStep(
                    problem.plan().degree(),
                    k,
                    rungs.get(k).bandwidth(),
                    rungs.get(k).derivative(0, 0),
                    k == selected))
        .toList();
  }

  private void fit(double[] point, int k) {
    job.checkCancelled();
    BandwidthLadder ladder = procedure.ladder().apply(point);
    double[] center = problem.domain().scaled(point);
    F rung = rungs.get(k);
    if (k == 0) {
      rung.placeWidened(center, ladder.bandwidths()[0], ladder.automatic(), job);
      rung.solve(null);
    } else {
      // A window at least as wide as a determined one is determined.
      rung.place(center, Math.max(ladder.bandwidths()[k], rungs.get(k - 1).bandwidth()));
      rung.solve(rungs.get(k - 1));
    }
  }

  private boolean consistent(int k, double scale) {
    for (int l = 0; l < k; l++) {
      boolean swamped = losses[l] > SWAMPED * scale;
      double allowed =
          procedure.criticalValues()[l] * scale + ROUNDING * (swamped ? scale : losses[l] + scale);
      bounds[l] =
          l == k - 1
              ? Double.POSITIVE_INFINITY
              : bounds[l] + rungs.get(l).largestRise(rungs.get(k - 1), rungs.get(k));
      if (!(bounds[l] <= allowed)) {
        bounds[l] =
            swamped
                ? rungs.get(l).excessOf(rungs.get(k))
                : rungs.get(l).lossOf(rungs.get(k)) - losses[l];
        if (bounds[l] > allowed) {
          return false;
        }
      }
    }
    return true;
  }
}
