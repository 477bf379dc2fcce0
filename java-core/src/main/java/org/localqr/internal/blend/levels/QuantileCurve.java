package org.localqr.internal.blend.levels;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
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

/**
 * One quantile curve: its {@link Contender}s, weighed locally by their held-out check loss.
 *
 * @param heldOutShare computes the share of the rows that lie below the curve found without them
 */
public record QuantileCurve(CellCurve curve, DoubleSupplier heldOutShare) {
  /** The weights fall by a factor of e with each 1 / SHARPNESS of held-out log-likelihood. */
  private static final double SHARPNESS = 0.6;

  /** Distances count up to this many times the noise, so that no single row decides. */
  private static final double BOUND = 2;

  /** Direct fits with less weight than this together have lost, and cannot claim a point mass. */
  private static final double LEAST_SAY = 0.003;

  private static final int CELLS_PER_TASK = 256;

  /** The level's rows are {@code redundancy} times as dependent as their weights allow for. */
  public static QuantileCurve of(Pilot pilot, double tau, double redundancy, Job job) {
    Sketch sketch = Sketcher.sketch(pilot, tau, redundancy, job.part(0, 0.2));
    double[] responses =
        Numbers.tabulate(sketch.size(), i -> pilot.cells.sample.y()[sketch.rows[i]]);
    QuantileProblem problem =
        new QuantileProblem(sketch, tau, responses, Sparsity.atCells(pilot, tau, job.quiet()));
    List<Contender> contenders = Contender.all(pilot, problem, job.part(0.2, 1));
    WindowTree tree = problem.tree(pilot.windows, pilot.cells, Contender.CORRECTION_RUNS);
    double[][] weights =
        LocalStacking.weights(
            tree,
            heldOutLosses(contenders, problem, job.quiet()),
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
    CellCurve curve =
        new CellCurve(
            mixed,
            order -> {
              IntFunction<double[]> parts = i -> pilot.cells.derivative(curves[i], order);
              double[] variances =
                  Stacking.variances(
                      weights, parts, i -> contenders.get(i).variances().apply(order));
              if (order > 0) {
                // Where the weights change, the mixture has a slope that none of its parts has.
                double[] whole = pilot.cells.derivative(mixed, order);
                double[] ofParts = Stacking.mix(weights, parts);
                Arrays.setAll(
                    variances,
                    cell -> variances[cell] + Numbers.square(whole[cell] - ofParts[cell]));
              }
              return variances;
            });
    return new QuantileCurve(curve, () -> shareBelow(contenders, weights, problem));
  }

  private static double shareBelow(
      List<Contender> contenders, double[][] weights, QuantileProblem problem) {
    Sketch sketch = problem.sketch();
    return sketch.shareOfRows(
        point -> {
          double curve = sketch.rises[point];
          for (int i = 0; i < weights.length; i++) {
            curve += weights[i][sketch.cellOf[point]] * contenders.get(i).heldOut()[point];
          }
          return problem.responses()[point] < curve;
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

  private static double[][] heldOutLosses(
      List<Contender> contenders, QuantileProblem problem, Job job) {
    double[][] losses = new double[problem.sparsity().length][contenders.size()];
    int[] starts = problem.sketch().starts;
    double[][] heldOut = contenders.stream().map(Contender::heldOut).toArray(double[][]::new);
    job.forRanges(
        losses.length,
        CELLS_PER_TASK,
        (from, to) -> {
          double[] predictions = new double[contenders.size()];
          Ranking[] ofFolds = new Ranking[Cells.FOLDS];
          Arrays.setAll(ofFolds, fold -> new Ranking(predictions.length));
          for (int point = starts[from]; point < starts[to]; point++) {
            for (int i = 0; i < predictions.length; i++) {
              predictions[i] = heldOut[i][point];
            }
            double middle = ofFolds[problem.sketch().folds[point]].median(predictions);
            addLosses(problem, point, predictions, middle, losses[problem.sketch().cellOf[point]]);
          }
        });
    return losses;
  }

  /** Squeezing y and the curves alike keeps the quantile the best curve, but bounds the loss. */
  private static void addLosses(
      QuantileProblem problem, int point, double[] predictions, double middle, double[] losses) {
    Sketch sketch = problem.sketch();
    double reach = BOUND * problem.noise(sketch.cellOf[point]);
    double y = squeezed(problem.responses()[point] - sketch.rises[point] - middle, reach);
    double weight = SHARPNESS * problem.weight(point);
    for (int i = 0; i < predictions.length; i++) {
      losses[i] +=
          weight * Numbers.checkLoss(y - squeezed(predictions[i] - middle, reach), sketch.tau);
    }
  }

  private static double squeezed(double distance, double reach) {
    return distance * reach / (reach + Math.abs(distance));
  }
}
