package org.localqr.internal.blend.levels;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.pilot.PilotErrors;
import org.localqr.internal.blend.windows.AtomSnapping;
import org.localqr.internal.blend.windows.Coreset;
import org.localqr.internal.blend.windows.ExponentialWeights;
import org.localqr.internal.blend.windows.LinearSmoother;
import org.localqr.internal.blend.windows.QuantileProblem;
import org.localqr.internal.blend.windows.WindowAverage;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * One quantile curve: its {@link LevelCandidate}s, weighed locally by their held-out check loss.
 *
 * @param heldOutShare computes the share of the rows that lie below the curve found without them
 */
public record QuantileCurve(BinnedCurve curve, DoubleSupplier heldOutShare) {
  /**
   * A candidate's weight is exp(-0.45 × its held-out negative log-likelihood). Below 1, this
   * tempers the noise of cross-validation.
   */
  private static final double LEARNING_RATE = 0.45;

  /**
   * In that loss, distances are shrunk to at most this many standard deviations of one row, so that
   * no row decides.
   */
  private static final double BOUND = 2;

  /** Direct fits with less weight than this together cannot snap the curve fully to an atom. */
  private static final double LEAST_DIRECT_WEIGHT = 0.003;

  /** Enough work to be worth a thread. */
  private static final int BINS_PER_TASK = 256;

  /**
   * Fits one level.
   *
   * @param designEffect of this level, over the one that the weights of the rows already allow for
   */
  public static QuantileCurve of(Pilot pilot, double tau, double designEffect, Job job) {
    Coreset coreset = CoresetBuilder.coreset(pilot, tau, designEffect, job.part(0, 0.2));
    double[] responses =
        Numbers.tabulate(coreset.size(), i -> pilot.bins.sample.y()[coreset.rows[i]]);
    QuantileProblem problem =
        new QuantileProblem(coreset, tau, responses, Sparsity.atBins(pilot, tau, job.quiet()));
    List<LevelCandidate> candidates = LevelCandidate.all(pilot, problem, job.part(0.2, 1));
    WindowTree tree = problem.tree(pilot.windows, pilot.bins, LevelCandidate.CORRECTION_RUNS);
    double[][] weights =
        LocalExponentialWeights.weights(
            tree,
            heldOutLosses(candidates, problem, job.quiet()),
            candidates.stream().mapToDouble(LevelCandidate::penalty).toArray(),
            job.quiet());
    double[][] curves =
        Winsorising.winsorised(
            candidates.stream().map(LevelCandidate::curve).toArray(double[][]::new),
            weights,
            problem::noise);
    double[] rough = ExponentialWeights.mix(weights, i -> curves[i]);
    double[] precision =
        Numbers.tabulate(
            rough.length,
            bin -> pilot.bins.weight(bin) / designEffect / Numbers.square(problem.noise(bin)));
    double[] mixed = FinalSmoothing.of(pilot, rough, precision, job.quiet());
    // The extremes of a few dependent rows say no more than those of one. A curve that was asked to
    // be smoother has a bias of the order of the smoothness squared, and must not be cut back.
    double widening = Numbers.square(Math.max(1, pilot.smoothing.smoothness()));
    LocalRange.keepWithin(
        tree,
        widening * problem.leastRows() * pilot.bins.folds.rowsPerIndependent(),
        pilot.centre().curve(),
        mixed);
    settleOnPointMasses(mixed, candidates, weights);
    return new QuantileCurve(
        new BinnedCurve(
            mixed,
            own ->
                errors(pilot, problem, candidates, weights, precision, rough, own)
                    .withChoice(ExponentialWeights.disagreement(weights, i -> curves[i], mixed))),
        () -> shareBelow(candidates, weights, problem));
  }

  /**
   * With u the influence of the rows on the level, a direct fit errs by a smooth of u. A correction
   * keeps the error p of the pilot, and adds a smooth of u - p.
   */
  private static CurveErrors errors(
      Pilot pilot,
      QuantileProblem problem,
      List<LevelCandidate> candidates,
      double[][] weights,
      double[] precision,
      double[] level,
      Job job) {
    PilotErrors shared = pilot.errors(job);
    double[] spread = pilot.spread();
    double quantile = shared.quantile(problem.tau());
    double[] sparsity = Sparsity.followingSpread(pilot, problem.tau(), job);
    Draws influence =
        shared
            .noiseOf(e -> e > quantile ? 1 : 0)
            .times(
                bin ->
                    precision[bin] > 0
                        ? sparsity[bin] / problem.sparsity()[bin] / Math.sqrt(precision[bin])
                        : 0);
    IntToDoubleFunction height = bin -> (level[bin] - pilot.centre().curve()[bin]) / spread[bin];

    Draws ofPilot = shared.ofNoise(height);
    Draws ofChoice = shared.ofChoice(height);
    Draws errors = ofPilot.times(bin -> 0);
    for (WindowTree tree : candidates.stream().map(one -> one.average().tree).distinct().toList()) {
      int[] own =
          IntStream.range(0, weights.length)
              .filter(i -> candidates.get(i).average().tree == tree)
              .toArray();
      List<WindowAverage> averages =
          Arrays.stream(own).mapToObj(i -> candidates.get(i).average()).toList();
      double[][] shares = Arrays.stream(own).mapToObj(i -> weights[i]).toArray(double[][]::new);
      if (candidates.get(own[0]).isDirect()) {
        errors =
            errors.plus(1, new LinearSmoother(averages, shares, precision).apply(influence, job));
      } else {
        IntToDoubleFunction share =
            bin -> Arrays.stream(shares).mapToDouble(weight -> weight[bin]).sum();
        double[] inSpreads =
            Numbers.tabulate(spread.length, bin -> precision[bin] * spread[bin] * spread[bin]);
        Draws left = influence.plus(-1, ofPilot).times(bin -> 1 / spread[bin]);
        errors =
            errors
                .plus(1, ofPilot.times(share))
                .plus(
                    1,
                    new LinearSmoother(averages, shares, inSpreads)
                        .apply(left, job)
                        .times(bin -> spread[bin]));
        ofChoice = ofChoice.times(share);
      }
    }
    return new CurveErrors(errors, ofChoice);
  }

  private static double shareBelow(
      List<LevelCandidate> candidates, double[][] weights, QuantileProblem problem) {
    Coreset coreset = problem.coreset();
    return coreset.shareOfRows(
        point -> {
          double curve = coreset.rises[point];
          for (int i = 0; i < weights.length; i++) {
            curve += weights[i][coreset.binOf[point]] * candidates.get(i).heldOut()[point];
          }
          return problem.responses()[point] < curve;
        });
  }

  /** Only direct fits can lie exactly on an atom of y, so they alone decide. */
  private static void settleOnPointMasses(
      double[] curve, List<LevelCandidate> candidates, double[][] weights) {
    double[] totals = Numbers.tabulate(curve.length, bin -> LEAST_DIRECT_WEIGHT);
    Consumer<AtomSnapping.Visitor> flatFits = visitor -> {};
    for (int i = 0; i < weights.length; i++) {
      WindowAverage direct = candidates.get(i).average();
      double[] weight = weights[i];
      if (candidates.get(i).isDirect()) {
        Arrays.setAll(totals, bin -> totals[bin] + weight[bin]);
        flatFits = flatFits.andThen(visitor -> direct.forEachAtom(weight, visitor));
      }
    }
    AtomSnapping.settle(curve, flatFits, totals);
  }

  private static double[][] heldOutLosses(
      List<LevelCandidate> candidates, QuantileProblem problem, Job job) {
    double[][] losses = new double[problem.sparsity().length][candidates.size()];
    int[] starts = problem.coreset().starts;
    double[][] heldOut = candidates.stream().map(LevelCandidate::heldOut).toArray(double[][]::new);
    job.forRanges(
        losses.length,
        BINS_PER_TASK,
        (from, to) -> {
          double[] predictions = new double[candidates.size()];
          CurveOrder[] ofFolds = new CurveOrder[Bins.FOLDS];
          Arrays.setAll(ofFolds, fold -> new CurveOrder(predictions.length));
          for (int point = starts[from]; point < starts[to]; point++) {
            for (int i = 0; i < predictions.length; i++) {
              predictions[i] = heldOut[i][point];
            }
            double middle = ofFolds[problem.coreset().folds[point]].median(predictions);
            addLosses(problem, point, predictions, middle, losses[problem.coreset().binOf[point]]);
          }
        });
    return losses;
  }

  /**
   * A monotone transform of y and of the curves alike keeps the quantile the best curve, and bounds
   * the loss.
   */
  private static void addLosses(
      QuantileProblem problem, int point, double[] predictions, double middle, double[] losses) {
    Coreset coreset = problem.coreset();
    double reach = BOUND * problem.noise(coreset.binOf[point]);
    double y = squeezed(problem.responses()[point] - coreset.rises[point] - middle, reach);
    double weight = LEARNING_RATE * problem.weight(point);
    for (int i = 0; i < predictions.length; i++) {
      losses[i] +=
          weight * Numbers.checkLoss(y - squeezed(predictions[i] - middle, reach), coreset.tau);
    }
  }

  private static double squeezed(double distance, double reach) {
    return distance * reach / (reach + Math.abs(distance));
  }
}
