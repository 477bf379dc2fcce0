package org.localqr.internal.blend.levels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Candidate;
import org.localqr.internal.blend.windows.Plateaus;
import org.localqr.internal.blend.windows.QuantileProblem;
import org.localqr.internal.blend.windows.Sketch;
import org.localqr.internal.blend.windows.Stacking;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/** One quantile curve: its {@link Contender}s, weighed locally by their held-out check loss. */
public final class QuantileCurve {
  /** The weights fall by a factor of e with each 1 / SHARPNESS of held-out log-likelihood. */
  private static final double SHARPNESS = 0.6;

  /** Distances count up to this many times the noise, so that no single row decides. */
  private static final double BOUND = 2;

  /** Direct fits with less weight than this together have lost, and cannot claim a point mass. */
  private static final double LEAST_SAY = 0.003;

  private QuantileCurve() {}

  /** The level's rows are {@code redundancy} times as dependent as their weights allow for. */
  public static CellCurve of(Pilot pilot, double tau, double redundancy, Job job) {
    Sketch sketch = Sketcher.sketch(pilot, tau, redundancy, job.part(0, 0.2));
    double[] responses =
        Numbers.tabulate(sketch.size(), i -> pilot.cells.sample.y()[sketch.rows[i]]);
    QuantileProblem problem =
        new QuantileProblem(sketch, tau, responses, Sparsity.atCells(pilot, tau, job.quiet()));
    List<Contender> contenders =
        new ArrayList<>(Contender.corrections(pilot, problem, job.part(0.2, 0.4)));
    List<Cells.View> views = pilot.cells.views();
    for (int i = 0; i < views.size(); i++) {
      Job share = job.part(0.4, 1).share(i, views.size());
      contenders.addAll(Contender.directFits(pilot, views.get(i), problem, share));
    }
    WindowTree tree = problem.tree(pilot.windows, pilot.cells, Contender.CORRECTION_RUNS);
    double[][] weights =
        LocalStacking.weights(
            tree,
            heldOutLosses(contenders, problem),
            contenders.stream().mapToDouble(Contender::handicap).toArray(),
            job.quiet());
    double[][] curves =
        RobustMix.reined(
            contenders.stream().map(Contender::curve).toArray(double[][]::new),
            weights,
            problem::noise);
    double[] mixed = Stacking.mix(weights, i -> curves[i]);
    // The extremes of a few dependent rows say no more than those of one.
    Support.keepWithin(tree, problem.leastRows() * pilot.cells.folds.rowsAsOne(), mixed);
    settleOnPointMasses(mixed, contenders, weights);
    return new CellCurve(
        mixed,
        order -> {
          IntFunction<double[]> parts = i -> pilot.cells.derivative(curves[i], order);
          double[] variances =
              Stacking.variances(weights, parts, i -> contenders.get(i).variances().apply(order));
          if (order > 0) {
            // Where the weights change, the mixture has a slope that none of its parts has.
            double[] whole = pilot.cells.derivative(mixed, order);
            double[] ofParts = Stacking.mix(weights, parts);
            Arrays.setAll(
                variances, cell -> variances[cell] + Numbers.square(whole[cell] - ofParts[cell]));
          }
          return variances;
        });
  }

  /** Only direct fits can be exact, so they alone have a say. */
  private static void settleOnPointMasses(
      double[] curve, List<Contender> contenders, double[][] weights) {
    double[] totals = Numbers.tabulate(curve.length, cell -> LEAST_SAY);
    Consumer<Plateaus.Visitor> flatFits = visitor -> {};
    for (int i = 0; i < weights.length; i++) {
      Candidate direct = contenders.get(i).direct();
      double[] weight = weights[i];
      if (direct != null) {
        Arrays.setAll(totals, cell -> totals[cell] + weight[cell]);
        flatFits = flatFits.andThen(visitor -> direct.forEachPlateau(weight, visitor));
      }
    }
    Plateaus.settle(curve, flatFits, totals);
  }

  /** Squeezing y and the curves alike keeps the quantile the best curve, but bounds the loss. */
  private static double[][] heldOutLosses(List<Contender> contenders, QuantileProblem problem) {
    Sketch sketch = problem.sketch();
    double[][] losses = new double[problem.sparsity().length][contenders.size()];
    double[] predictions = new double[contenders.size()];
    for (int point = 0; point < sketch.size(); point++) {
      for (int i = 0; i < predictions.length; i++) {
        predictions[i] = contenders.get(i).heldOut().applyAsDouble(point);
      }
      int cell = sketch.cellOf[point];
      double middle = Numbers.median(predictions);
      double reach = BOUND * problem.noise(cell);
      double y = squeezed(problem.responses()[point] - sketch.rises[point] - middle, reach);
      double weight = SHARPNESS * problem.weight(point);
      for (int i = 0; i < predictions.length; i++) {
        losses[cell][i] +=
            weight * Numbers.checkLoss(y - squeezed(predictions[i] - middle, reach), sketch.tau);
      }
    }
    return losses;
  }

  private static double squeezed(double distance, double reach) {
    return distance / (1 + Math.abs(distance) / reach);
  }
}
