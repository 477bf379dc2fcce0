package org.localqr.internal.blend.levels;

import java.util.ArrayList;
import java.util.List;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.LeastSquaresSmoother;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Coreset;
import org.localqr.internal.blend.windows.Pruning;
import org.localqr.internal.blend.windows.QuantileProblem;
import org.localqr.internal.blend.windows.WindowAverage;
import org.localqr.internal.blend.windows.WindowRule;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * One of the curves that compete for a quantile level. A correction is m(x) + σ(x) c(x), with c a
 * local quantile of the pilot's residuals. It is precise where the noise keeps its shape along x. A
 * direct fit is a local quantile of y, and takes over where the pilot is wrong.
 *
 * @param heldOut the value at each point of the coreset, found without that point's fold
 * @param penalty minus the log of its prior weight
 * @param average the fits to the residuals, or if it is direct to y
 */
record LevelCandidate(
    double[] curve, double[] heldOut, double penalty, WindowAverage average, boolean isDirect) {

  /** A correction is usually flat, so constants and lines are enough. */
  private static final int[] CORRECTION_DEGREES = {0, 1};

  /**
   * A strict test, a lax one, and one fit for all x. Each has a multiple of the critical values or
   * a depth, and then minus the log of its prior weight. They were tuned on simulations.
   */
  private static final List<WindowRule> CORRECTION_RULES =
      List.of(
          new WindowRule.Tested(1, 1.8),
          new WindowRule.Tested(2.5, 0),
          new WindowRule.AtDepth(0, 0));

  /** Fixed scales are steadier than a test on a smooth curve, and the test follows a rough one. */
  private static final List<WindowRule> DIRECT_RULES =
      List.of(
          new WindowRule.Tested(0.7, 0.5),
          new WindowRule.Tested(2, 0),
          new WindowRule.AtDepth(6, 0.5),
          new WindowRule.AtDepth(5, 0.3),
          new WindowRule.AtDepth(4, 0.1),
          new WindowRule.AtDepth(3, -0.1),
          new WindowRule.AtDepth(2, -0.3),
          new WindowRule.AtDepth(0, 2));

  /**
   * The most that the prior adds to the penalty of a direct fit, as the pilot's residuals look more
   * alike along x. One level's held-out loss alone is too noisy to show that a small sample suits
   * the pilot.
   */
  private static final double TRUST = 4;

  /**
   * The smallest window of a correction holds this many runs of the coreset; finer detail is the
   * pilot's job.
   */
  static final double CORRECTION_RUNS = 8;

  /** Direct fits must follow what the pilot missed, so their windows may be smaller. */
  private static final double DIRECT_RUNS = 3;

  /**
   * The margin of the {@link Pruning}. The lowest degree needs the smallest windows, so two scales
   * are enough.
   */
  private static final int MARGIN = 2;

  static List<LevelCandidate> all(Pilot pilot, QuantileProblem problem, Job job) {
    List<Bins.View> views = pilot.bins.views();
    List<List<LevelCandidate>> kinds =
        job.map(
            1 + views.size(),
            (kind, share) ->
                kind == 0
                    ? corrections(pilot, problem, share)
                    : directFits(pilot, views.get(kind - 1), problem, share));
    return kinds.stream().flatMap(List::stream).toList();
  }

  private static List<LevelCandidate> corrections(Pilot pilot, QuantileProblem problem, Job job) {
    Coreset coreset = problem.coreset();
    QuantileProblem residuals =
        new QuantileProblem(
            coreset,
            problem.tau(),
            Numbers.tabulate(
                coreset.size(), i -> pilot.residual(coreset.rows[i], coreset.binOf[i])),
            Numbers.tabulate(
                pilot.bins.size(), bin -> problem.sparsity()[bin] / pilot.spread()[bin]));
    WindowTree tree = problem.tree(pilot.windows, pilot.bins, CORRECTION_RUNS);
    List<LevelCandidate> candidates = new ArrayList<>();
    for (WindowAverage candidate :
        WindowAverage.all(
            tree,
            tree.quantiles(residuals),
            coreset::binsOf,
            CORRECTION_DEGREES,
            CORRECTION_RULES,
            new Pruning(0, MARGIN),
            job)) {
      double[] spreads = candidate.values[Bins.ALL];
      candidates.add(
          new LevelCandidate(
              pilot.plusSpreads(spreads),
              pilot.heldOut(coreset, heldOut(candidate, coreset)),
              LeastSquaresSmoother.PER_TERM * candidate.degree + candidate.rule.penalty(),
              candidate,
              false));
    }
    return candidates;
  }

  private static List<LevelCandidate> directFits(
      Pilot pilot, Bins.View view, QuantileProblem problem, Job job) {
    Coreset coreset = problem.coreset();
    WindowTree tree = problem.tree(pilot.windows, view.bins(), DIRECT_RUNS);
    double penalty = TRUST / (1 + Math.exp(2 * pilot.misfit()));
    // A single degree is one that the user asked for.
    int[] degrees = pilot.centre().degrees.length == 1 ? pilot.centre().degrees : view.degrees();
    return WindowAverage.all(
            tree,
            tree.quantiles(problem),
            coreset::binsOf,
            degrees,
            DIRECT_RULES,
            new Pruning(degrees[0], MARGIN),
            job)
        .stream()
        .map(
            candidate ->
                new LevelCandidate(
                    candidate.values[Bins.ALL],
                    heldOut(candidate, coreset),
                    candidate.rule.penalty() + penalty,
                    candidate,
                    true))
        .toList();
  }

  private static double[] heldOut(WindowAverage candidate, Coreset coreset) {
    double[] values = new double[coreset.size()];
    for (int point = 0; point < values.length; point++) {
      values[point] = candidate.values[coreset.folds[point]][coreset.binOf[point]];
    }
    return values;
  }
}
