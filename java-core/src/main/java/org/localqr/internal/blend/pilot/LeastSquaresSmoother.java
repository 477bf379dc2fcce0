package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.ExponentialWeights;
import org.localqr.internal.blend.windows.Fitter;
import org.localqr.internal.blend.windows.LinearSmoother;
import org.localqr.internal.blend.windows.Pruning;
import org.localqr.internal.blend.windows.WindowAverage;
import org.localqr.internal.blend.windows.WindowLayout;
import org.localqr.internal.blend.windows.WindowRule;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The smoother of the pilot: least squares on responses of known precision. It mixes the {@link
 * WindowAverage}s of several degrees and rules by their cross-validated loss.
 */
public final class LeastSquaresSmoother {
  /**
   * From a strict test to a single polynomial. Each has a multiple of the critical values or a
   * depth, and then minus the log of its prior weight. They were tuned on simulations.
   */
  private static final List<WindowRule> RULES =
      List.of(
          new WindowRule.Tested(0.6, 2),
          new WindowRule.Tested(1.4, -0.34),
          new WindowRule.Tested(3.5, -1.25),
          new WindowRule.AtDepth(0, -2));

  /** The penalty for each further coefficient, a little above that of Akaike's criterion. */
  public static final double PER_TERM = 1.2;

  /** A candidate with less weight than this is left out of the reported bandwidth. */
  private static final double NEGLIGIBLE = 0.005;

  /**
   * Windows of one scale lie this share of their half-width apart, so that their average is smooth.
   */
  private static final double SPACING = 0.75;

  /**
   * How a blend is used.
   *
   * @param caution multiplies the penalties
   * @param margin that of the {@link Pruning}
   */
  public record Use(double caution, int margin) {
    /** For the pilot's final centre. */
    public static final Use CURVE = new Use(1, 5);

    /** For the first round, which only has to find the features. */
    static final Use FIRST_LOOK = new Use(1, 3);

    /**
     * For the spread and for residuals. They are usually plain, so detail needs twice the evidence.
     */
    public static final Use PLAIN = new Use(2, 4);
  }

  /** The curve at each bin, without each fold. */
  final double[][] values = new double[Bins.ALL + 1][];

  /**
   * The curve as smooth as the user asked for. Residuals are taken from the one that was chosen.
   */
  public final double[] shown;

  public final int[] degrees;
  public final Breaks breaks;
  public final WindowTree tree;
  public final Fitter fitter;
  private final BinnedResponses responses;
  private final List<WindowAverage> candidates;
  private final double[] weights;

  public LeastSquaresSmoother(
      Bins bins,
      BinnedResponses raw,
      Breaks breaks,
      int[] degrees,
      WindowLayout windows,
      double smallestRows,
      Use use,
      Job job) {
    this.degrees = degrees;
    this.breaks = breaks;
    responses = raw.minus(breaks.kinks());
    tree = windows.over(bins, breaks.pieces(), smallestRows, SPACING);
    fitter = tree.leastSquares(responses, Arrays.stream(degrees).max().orElseThrow());
    candidates =
        WindowAverage.all(
            tree,
            fitter,
            bins::binsOf,
            degrees,
            RULES,
            new Pruning(degrees[degrees.length / 2], use.margin),
            job);
    double[][] means = new double[Bins.FOLDS][];
    for (int fold = 0; fold < Bins.FOLDS; fold++) {
      means[fold] = responses.means(fold);
    }
    double[][] losses = new double[candidates.size()][bins.size()];
    double[] penalties = new double[losses.length];
    for (int i = 0; i < losses.length; i++) {
      WindowAverage candidate = candidates.get(i);
      for (int fold = 0; fold < Bins.FOLDS; fold++) {
        addLosses(fold, means[fold], candidate.values[fold], losses[i]);
      }
      penalties[i] =
          use.caution * (PER_TERM * (tree.terms(candidate.degree) - 1) + candidate.rule.penalty());
    }
    weights = ExponentialWeights.weights(losses, penalties, bins);
    for (int fold = 0; fold <= Bins.ALL; fold++) {
      values[fold] = breaks.kinks().clone();
      for (int i = 0; i < weights.length; i++) {
        WindowAverage one = candidates.get(i);
        Numbers.addMultiple(
            values[fold], weights[i], fold == Bins.ALL ? one.chosen : one.values[fold]);
      }
    }
    shown = breaks.kinks().clone();
    for (int i = 0; i < weights.length; i++) {
      Numbers.addMultiple(shown, weights[i], candidates.get(i).values[Bins.ALL]);
    }
  }

  private void addLosses(int fold, double[] means, double[] curve, double[] losses) {
    double[] precision = responses.precision()[fold];
    for (int bin : tree.bins().binsOf(fold)) {
      double error = means[bin] - curve[bin];
      losses[bin] += precision[bin] * error * error / 2;
    }
  }

  /** The curve without a fold, at the bins that have rows in it. */
  public double[] without(int fold) {
    return values[fold];
  }

  public double[] curve() {
    return values[Bins.ALL];
  }

  public double[] bandwidths(Job job) {
    double[][] logs = new double[candidates.size()][];
    job.forEach(
        logs.length,
        i -> logs[i] = weights[i] < NEGLIGIBLE ? new double[0] : candidates.get(i).logBandwidths());
    double[] sums = new double[tree.bins().size()];
    double counted = 0;
    for (int i = 0; i < logs.length; i++) {
      Numbers.addMultiple(sums, weights[i], logs[i]);
      counted += logs[i].length > 0 ? weights[i] : 0;
    }
    double total = counted;
    return Numbers.tabulate(sums.length, bin -> Math.exp(sums[bin] / total));
  }

  /**
   * The error of the curve, if each bin's response errs by its standard deviation times some white
   * noise.
   */
  public Draws errors(Draws white, Job job) {
    double[] precision = responses.precision()[Bins.ALL];
    return smoothed(
        white.times(bin -> precision[bin] > 0 ? 1 / Math.sqrt(precision[bin]) : 0), job);
  }

  /** The error of the curve, given that of the responses. */
  public Draws smoothed(Draws errors, Job job) {
    return new LinearSmoother(candidates, weightsAtBins(), responses.precision()[Bins.ALL])
        .apply(errors, job);
  }

  /** The error of the choice of windows, and of the places of the breaks. */
  public Draws errorsOfChoice() {
    double[] smooth = shown.clone();
    Numbers.addMultiple(smooth, -1, breaks.kinks());
    double[] ofBreaks = breaks.errors(curve(), responses.precision()[Bins.ALL]);
    return ExponentialWeights.disagreement(
            weightsAtBins(), i -> candidates.get(i).values[Bins.ALL], smooth)
        .and(Draws.along(List.of(ofBreaks)));
  }

  private double[][] weightsAtBins() {
    return Arrays.stream(weights)
        .mapToObj(weight -> Numbers.filled(tree.bins().size(), weight))
        .toArray(double[][]::new);
  }

  /** What smoothing the curve again would change, which estimates its bias (Tukey's twicing). */
  Draws bias(Job job) {
    // The smoother of errors need not keep a constant, so its answer to one is the reference.
    double[][] again =
        smoothed(Draws.along(List.of(shown, Numbers.filled(shown.length, 1))), job).rows();
    return Draws.along(
        List.of(Numbers.tabulate(shown.length, bin -> again[bin][0] - again[bin][1] * shown[bin])));
  }
}
