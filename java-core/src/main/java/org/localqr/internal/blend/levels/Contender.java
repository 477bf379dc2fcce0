package org.localqr.internal.blend.levels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Candidate;
import org.localqr.internal.blend.windows.Probe;
import org.localqr.internal.blend.windows.QuantileProblem;
import org.localqr.internal.blend.windows.Sketch;
import org.localqr.internal.blend.windows.WindowRule;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/**
 * One of the curves that compete for a quantile level. Corrections of the pilot are precise where
 * the noise keeps its shape along x. Direct fits to y owe the pilot nothing, and take over where it
 * is wrong.
 *
 * @param heldOut the value at each point of the sketch, found without that point's fold
 * @param direct the fits to y, or null for a correction
 */
record Contender(
    double[] curve,
    double[] heldOut,
    double handicap,
    IntFunction<double[]> variances,
    @Nullable Candidate direct) {

  /** A correction is usually flat, so the simple ones have a head start. */
  private static final int[] CORRECTION_DEGREES = {0, 1};

  private static final List<WindowRule> CORRECTION_RULES =
      List.of(
          new WindowRule.Tested(1, 1.8),
          new WindowRule.Tested(2.5, 0),
          new WindowRule.AtDepth(0, 0));

  /** Fixed scales are steadier than a test on a smooth curve, and the test follows a rough one. */
  private static final List<WindowRule> DIRECT_RULES =
      List.of(
          new WindowRule.Tested(0.7, 1),
          new WindowRule.Tested(2, 0.5),
          new WindowRule.AtDepth(6, 2),
          new WindowRule.AtDepth(5, 1.8),
          new WindowRule.AtDepth(4, 1.6),
          new WindowRule.AtDepth(3, 1.4),
          new WindowRule.AtDepth(2, 1.2),
          new WindowRule.AtDepth(0, 0.5));

  /** The smallest windows hold this many runs of the sketch; finer detail is the pilot's job. */
  static final double CORRECTION_RUNS = 8;

  private static final double DIRECT_RUNS = 3;

  /** See {@link Probe}. The lowest degree needs the smallest windows, so two scales are enough. */
  private static final int MARGIN = 2;

  static List<Contender> all(Pilot pilot, QuantileProblem problem, Job job) {
    List<Cells.View> views = pilot.cells.views();
    List<List<Contender>> kinds =
        job.map(
            1 + views.size(),
            (kind, share) ->
                kind == 0
                    ? corrections(pilot, problem, share)
                    : directFits(pilot, views.get(kind - 1), problem, share));
    return kinds.stream().flatMap(List::stream).toList();
  }

  private static List<Contender> corrections(Pilot pilot, QuantileProblem problem, Job job) {
    Sketch sketch = problem.sketch();
    QuantileProblem residuals =
        new QuantileProblem(
            sketch,
            problem.tau(),
            Numbers.tabulate(sketch.size(), i -> pilot.residual(sketch.rows[i], sketch.cellOf[i])),
            Numbers.tabulate(
                pilot.cells.size(), cell -> problem.sparsity()[cell] / pilot.spread()[cell]));
    WindowTree tree = problem.tree(pilot.windows, pilot.cells, CORRECTION_RUNS);
    List<Contender> contenders = new ArrayList<>();
    for (Candidate candidate :
        Candidate.all(
            tree,
            tree.quantiles(residuals),
            sketch::cellsOf,
            CORRECTION_DEGREES,
            CORRECTION_RULES,
            new Probe(0, MARGIN),
            job)) {
      double[] spreads = candidate.values[Cells.ALL];
      contenders.add(
          new Contender(
              pilot.plusSpreads(spreads),
              pilot.heldOut(sketch, heldOut(candidate, sketch)),
              candidate.degree + candidate.rule.handicap(),
              order ->
                  pilot.variancePlusSpreads(order, spreads, variances(candidate, order, residuals)),
              null));
    }
    return contenders;
  }

  private static List<Contender> directFits(
      Pilot pilot, Cells.View view, QuantileProblem problem, Job job) {
    Sketch sketch = problem.sketch();
    WindowTree tree = problem.tree(pilot.windows, view.cells(), DIRECT_RUNS);
    // A single degree is one that the user asked for.
    int[] degrees = pilot.centre().degrees.length == 1 ? pilot.centre().degrees : view.degrees();
    return Candidate.all(
            tree,
            tree.quantiles(problem),
            sketch::cellsOf,
            degrees,
            DIRECT_RULES,
            new Probe(degrees[0], MARGIN),
            job)
        .stream()
        .map(
            candidate ->
                new Contender(
                    candidate.values[Cells.ALL],
                    heldOut(candidate, sketch),
                    candidate.rule.handicap(),
                    order -> variances(candidate, order, problem),
                    candidate))
        .toList();
  }

  private static double[] heldOut(Candidate candidate, Sketch sketch) {
    double[] values = new double[sketch.size()];
    for (int point = 0; point < values.length; point++) {
      values[point] = candidate.values[sketch.folds[point]][sketch.cellOf[point]];
    }
    return values;
  }

  private static double[] variances(Candidate candidate, int order, QuantileProblem problem) {
    Cells cells = candidate.tree.cells();
    double[] precision =
        Numbers.tabulate(
            cells.size(),
            cell ->
                cells.weight(cell)
                    / problem.sketch().redundancy
                    / Numbers.square(problem.noise(cell)));
    return Arrays.stream(candidate.standardErrors(order, precision)).map(Numbers::square).toArray();
  }
}
