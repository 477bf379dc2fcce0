package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/** Weighs curves against each other by their cross-validated loss, near each cell and overall. */
final class Stacking {
  /** No single cell's row may count for more than this in the comparison of two curves. */
  private static final double CLIP = 3;

  /** Past this many times that, no noise explains a loss, and it counts by its log. */
  private static final double BEYOND_NOISE = 1e4;

  /** The share that the loss far away has in the weights at a cell. */
  private static final double FAR_SHARE = 0.7;

  /** The reach of "near", as a share of the cells. */
  private static final double NEAR = 0.1;

  private static final int STATIONS = 40;

  private Stacking() {}

  /**
   * Returns each curve's weight at each cell.
   *
   * @param losses for each curve and cell, the held-out loss as a negative log-likelihood
   * @param handicaps for each curve, the loss that it starts with
   */
  static double[][] weights(
      double[][] losses, double[] handicaps, Cells cells, double sharpness, Job job) {
    double[] least = losses[0].clone();
    for (double[] loss : losses) {
      for (int cell = 0; cell < least.length; cell++) {
        least[cell] = loss[cell] < least[cell] ? loss[cell] : least[cell];
      }
    }
    double[][] scores = new double[losses.length][least.length];
    job.forEach(
        losses.length,
        curve -> {
          for (int cell = 0; cell < least.length; cell++) {
            double behind = losses[curve][cell] - least[cell];
            double most = CLIP * cells.rows(cell, cell + 1);
            scores[curve][cell] =
                behind <= most ? behind : most * (1 + Math.log1p(behind / most / BEYOND_NOISE));
          }
        });
    if (cells instanceof LineCells line) {
      return varyingAlong(line, scores, handicaps, sharpness, job);
    }
    double[][] overall = new double[losses.length][];
    Arrays.setAll(
        overall,
        curve ->
            new double[] {
              handicaps[curve] + sharpness * Numbers.sum(scores[curve]) / cells.copies
            });
    toShares(overall, 0);
    for (int curve = 0; curve < losses.length; curve++) {
      Arrays.fill(scores[curve], overall[curve][0]);
    }
    return scores;
  }

  /** Along one predictor, the loss nearby counts more. Overwrites the scores with the weights. */
  private static double[][] varyingAlong(
      LineCells cells, double[][] scores, double[] handicaps, double sharpness, Job job) {
    int size = cells.size();
    // Weights are set at a few stations and joined smoothly in x: cells lie unevenly, so weights
    // that changed from cell to cell would put spikes into the slope of the curve.
    int[] stations =
        IntStream.rangeClosed(0, STATIONS)
            .map(i -> (int) ((size - 1L) * i / STATIONS))
            .distinct()
            .toArray();
    double[][] atStations = new double[scores.length][];
    job.forEach(
        scores.length,
        curve -> {
          double overall =
              handicaps[curve] + sharpness * FAR_SHARE * Numbers.sum(scores[curve]) / cells.copies;
          double[] near = nearbySums(scores[curve], cells);
          atStations[curve] =
              Numbers.tabulate(
                  stations.length, i -> overall + sharpness * (1 - FAR_SHARE) * near[stations[i]]);
        });
    for (int i = 0; i < stations.length; i++) {
      toShares(atStations, i);
    }
    job.forEach(
        scores.length,
        curve -> {
          scores[curve][size - 1] = atStations[curve][stations.length - 1];
          for (int i = 1; i < stations.length; i++) {
            double start = cells.places[stations[i - 1]];
            double slope =
                (atStations[curve][i] - atStations[curve][i - 1])
                    / (cells.places[stations[i]] - start);
            for (int cell = stations[i - 1]; cell < stations[i]; cell++) {
              scores[curve][cell] = atStations[curve][i - 1] + slope * (cells.places[cell] - start);
            }
          }
        });
    return scores;
  }

  private static void toShares(double[][] scores, int station) {
    double least = Double.POSITIVE_INFINITY;
    for (double[] score : scores) {
      least = Math.min(least, score[station]);
    }
    double total = 0;
    for (double[] score : scores) {
      score[station] = Math.exp(least - score[station]);
      total += score[station];
    }
    for (double[] score : scores) {
      score[station] /= total;
    }
  }

  /** Sums under a smooth bell of height 1: two passes of two-sided exponential decay. */
  private static double[] nearbySums(double[] values, Cells cells) {
    double decay = Math.exp(-1 / (NEAR * cells.size()));
    double height = (1 + decay * decay) / (1 - decay * decay);
    double[] sums = decayingSums(decayingSums(values, decay), decay);
    return Numbers.tabulate(sums.length, cell -> sums[cell] / height);
  }

  private static double[] decayingSums(double[] values, double decay) {
    double[] sums = new double[values.length];
    double carried = 0;
    for (int i = 0; i < values.length; i++) {
      carried = decay * carried + values[i];
      sums[i] = carried;
    }
    carried = 0;
    for (int i = values.length - 1; i >= 0; i--) {
      sums[i] += decay * carried;
      carried = decay * carried + values[i];
    }
    return sums;
  }

  /** The weighted mean of the curves. */
  static double[] mix(double[][] weights, IntFunction<double[]> curves) {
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
  static double[] variances(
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
