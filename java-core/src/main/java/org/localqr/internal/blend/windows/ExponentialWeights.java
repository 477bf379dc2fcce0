package org.localqr.internal.blend.windows;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Numbers;

/**
 * Mixes curves with exponential weights in their cross-validated loss, as in adaptive regression by
 * mixing (Yang 2001).
 */
public final class ExponentialWeights {
  /**
   * One row adds at most this much to the difference in log-likelihood between two curves, so that
   * no outlier decides.
   */
  private static final double CLIP = 3;

  /** Past this many times that, no noise explains a loss, and it counts again, by its log. */
  private static final double BEYOND_NOISE = 1e4;

  private ExponentialWeights() {}

  /**
   * Returns each curve's weight.
   *
   * @param losses for each curve and bin, the held-out loss as a negative log-likelihood
   * @param penalties for each curve, the loss that it starts with
   */
  public static double[] weights(double[][] losses, double[] penalties, Bins bins) {
    double[] scores = new double[losses.length];
    double[] least = losses[0].clone();
    for (double[] loss : losses) {
      lower(least, loss);
    }
    for (int curve = 0; curve < scores.length; curve++) {
      scores[curve] = penalties[curve] + behind(losses[curve], least, bins) / bins.copies;
    }
    return shares(scores);
  }

  private static void lower(double[] least, double[] losses) {
    for (int bin = 0; bin < least.length; bin++) {
      least[bin] = Math.min(least[bin], losses[bin]);
    }
  }

  private static double behind(double[] losses, double[] least, Bins bins) {
    double sum = 0;
    for (int bin = 0; bin < least.length; bin++) {
      double most = CLIP * bins.rows(bin, bin + 1);
      double behind = losses[bin] - least[bin];
      sum += behind <= most ? behind : most * (1 + Math.log1p(behind / most / BEYOND_NOISE));
    }
    return sum;
  }

  /** Weights proportional to exp(-score), which sum to 1. */
  public static double[] shares(double[] scores) {
    double least = Double.POSITIVE_INFINITY;
    for (double score : scores) {
      least = Math.min(least, score);
    }
    double[] shares = new double[scores.length];
    double total = 0;
    for (int i = 0; i < shares.length; i++) {
      shares[i] = Math.exp(least - scores[i]);
      total += shares[i];
    }
    for (int i = 0; i < shares.length; i++) {
      shares[i] /= total;
    }
    return shares;
  }

  /** The weighted mean of the curves. */
  public static double[] mix(double[][] weights, IntFunction<double[]> curves) {
    double[] mixed = new double[weights[0].length];
    for (int curve = 0; curve < weights.length; curve++) {
      double[] values = curves.apply(curve);
      for (int bin = 0; bin < mixed.length; bin++) {
        mixed[bin] += weights[curve][bin] * values[bin];
      }
    }
    return mixed;
  }

  /**
   * The error of choosing among the curves: each one's distance from a mixture, by the root of its
   * weight (Buckland, Burnham and Augustin 1997).
   */
  public static Draws disagreement(
      double[][] weights, IntFunction<double[]> curves, double[] mixed) {
    List<double[]> distances = new ArrayList<>();
    for (int i = 0; i < weights.length; i++) {
      double[] curve = curves.apply(i);
      double[] weight = weights[i];
      distances.add(
          Numbers.tabulate(
              mixed.length, bin -> Math.sqrt(weight[bin]) * (curve[bin] - mixed[bin])));
    }
    return Draws.along(distances);
  }
}
