package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.data.Numbers;

/** Weighs curves against each other by their cross-validated loss, and mixes them. */
public final class Stacking {
  /** No single cell's row may count for more than this in the comparison of two curves. */
  private static final double CLIP = 3;

  /** Past this many times that, no noise explains a loss, and it counts by its log. */
  private static final double BEYOND_NOISE = 1e4;

  private Stacking() {}

  /**
   * Returns each curve's weight.
   *
   * @param losses for each curve and cell, the held-out loss as a negative log-likelihood
   * @param handicaps for each curve, the loss that it starts with
   */
  public static double[] weights(double[][] losses, double[] handicaps, Cells cells) {
    double[] scores = new double[losses.length];
    double[] least = losses[0].clone();
    for (double[] loss : losses) {
      lower(least, loss);
    }
    for (int curve = 0; curve < scores.length; curve++) {
      scores[curve] = handicaps[curve] + behind(losses[curve], least, cells) / cells.copies;
    }
    return shares(scores);
  }

  private static void lower(double[] least, double[] losses) {
    for (int cell = 0; cell < least.length; cell++) {
      least[cell] = Math.min(least[cell], losses[cell]);
    }
  }

  private static double behind(double[] losses, double[] least, Cells cells) {
    double sum = 0;
    for (int cell = 0; cell < least.length; cell++) {
      double most = CLIP * cells.rows(cell, cell + 1);
      double behind = losses[cell] - least[cell];
      sum += behind <= most ? behind : most * (1 + Math.log1p(behind / most / BEYOND_NOISE));
    }
    return sum;
  }

  /** Weights that sum to 1, and fall by a factor of e with each unit of a score. */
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
      for (int cell = 0; cell < mixed.length; cell++) {
        mixed[cell] += weights[curve][cell] * values[cell];
      }
    }
    return mixed;
  }

  /** The variance of the mixed curve: as if the curves erred together, plus their disagreement. */
  public static double[] variances(
      double[][] weights, IntFunction<double[]> curves, IntFunction<double[]> ownVariances) {
    double[] mean = mix(weights, curves);
    double[] together =
        mix(weights, i -> Arrays.stream(ownVariances.apply(i)).map(Math::sqrt).toArray());
    double[] apart =
        mix(
            weights,
            i -> {
              double[] curve = curves.apply(i);
              return Numbers.tabulate(mean.length, cell -> Math.abs(curve[cell] - mean[cell]));
            });
    return Numbers.tabulate(
        mean.length, cell -> Numbers.square(together[cell]) + Numbers.square(apart[cell]));
  }
}
