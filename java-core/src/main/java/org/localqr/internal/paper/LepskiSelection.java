package org.localqr.internal.paper;

import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.run.Job;

/**
 * The selection of a pointwise bandwidth in section 2.4, after Lepski, Mammen and Spokoiny (1997).
 * It fits ever wider windows, stops at the first that fails the {@link ConsistencyTest}, and keeps
 * the last one that passed. One thread owns each.
 */
final class LepskiSelection<F extends LocalFit<F>> {
  private final LocalProblem<F> problem;
  private final Procedure procedure;
  private final Job job;

  /** θ_1 to θ_K, here counted from 0. */
  private final List<F> fits;

  private final ConsistencyTest<F> test;

  LepskiSelection(LocalProblem<F> problem, Procedure procedure, Job job) {
    this.problem = problem;
    this.procedure = procedure;
    this.job = job;
    fits = problem.newFits(procedure.criticalValues().length + 1);
    test = new ConsistencyTest<>(fits, procedure.criticalValues());
  }

  /** The selected fit at a point, valid until the next call. */
  F select(double[] point) {
    double noiseScale = procedure.noiseScale().applyAsDouble(point);
    fit(point, 0);
    for (int k = 1; k < fits.size(); k++) {
      fit(point, k);
      if (!test.accepts(k, noiseScale)) {
        return fits.get(k - 1);
      }
    }
    return fits.get(fits.size() - 1);
  }

  /** Every step at a point, also those past the first rejection. */
  List<PathStep> path(double[] point) {
    int selected = fits.indexOf(select(point));
    for (int k = selected + 2; k < fits.size(); k++) {
      fit(point, k);
    }
    return IntStream.range(0, fits.size())
        .mapToObj(
            k ->
                new PathStep(
                    problem.plan().degree(),
                    k,
                    fits.get(k).bandwidth(),
                    fits.get(k).derivative(0, 0),
                    k == selected,
                    k == 0
                        ? PathStep.Test.NONE
                        : test.closest(k, procedure.noiseScale().applyAsDouble(point))))
        .toList();
  }

  private void fit(double[] point, int k) {
    job.checkCancelled();
    BandwidthLadder ladder = procedure.ladder().apply(point);
    double[] center = problem.domain().scaled(point);
    F fit = fits.get(k);
    if (k == 0) {
      fit.placeWidened(center, ladder.bandwidths()[0], ladder.automatic(), job);
      fit.solve(null);
    } else {
      // No window is narrower than the one before, so each determines its fit if the first does.
      fit.place(center, Math.max(ladder.bandwidths()[k], fits.get(k - 1).bandwidth()));
      fit.solve(fits.get(k - 1));
    }
  }
}
