package org.localqr.internal.terms;

import org.localqr.internal.blend.windows.ExponentialWeights;
import org.localqr.internal.numeric.Numbers;

/**
 * How much of some estimated coefficients to keep. They are normal around 0 with a common scale,
 * which is 0 or else of any size, and the result is averaged over that scale.
 *
 * @param kept the posterior mean of each, as a share of its estimate
 * @param posteriorVariances the posterior variance of each, in that of its estimate
 * @param chance that the scale is not 0
 */
record Shrinkage(double[] kept, double[] posteriorVariances, double chance) {
  /** An effect typically adds this share of the noise's variance, give or take this in its log. */
  private static final double TYPICAL = 0.07;

  private static final double LOG_WIDTH = 1.5;

  /**
   * Variances are tried in steps of this ratio, or in longer ones if that would take more tries.
   */
  private static final double STEP = 3;

  private static final int MOST_TRIES = 30;

  /** A variance with this share of that of an estimate is as good as none. */
  private static final double SMALLEST = 0.05;

  /** What is usual counts as much as this many terms. */
  private static final double BELIEF = 3;

  /** The chance that a term matters, given those of all. Many useless ones make it less likely. */
  static double prior(double usual, double[] chances) {
    return (BELIEF * usual + Numbers.sum(chances)) / (BELIEF + chances.length);
  }

  /** The variances to try, in those of an estimate, for squared scores up to some size. */
  static double[] variances(double largest) {
    int count = 1 + (int) (Math.log(100 * (1 + largest) / SMALLEST) / Math.log(STEP));
    double step = Math.pow(STEP, Math.max(1, (double) count / MOST_TRIES));
    return Numbers.tabulate(Math.min(count, MOST_TRIES), i -> SMALLEST * Math.pow(step, i));
  }

  /** The log of the prior chance of each, for an estimate from some rows. */
  static double[] logPriors(double[] variances, double rows, double prior) {
    double[] densities =
        Numbers.tabulate(
            variances.length,
            i -> 1 / (1 + Numbers.square(Math.log(variances[i] / (TYPICAL * rows)) / LOG_WIDTH)));
    double step = Math.log(variances[1] / variances[0]) / (Math.PI * LOG_WIDTH);
    return Numbers.tabulate(densities.length, i -> Math.log(prior * step * densities[i]));
  }

  static Shrinkage ofOne(double score, double rows, double prior) {
    return of(new double[] {score}, new double[][] {{1}}, rows, prior);
  }

  /**
   * For coefficients that are estimated independently, from some rows.
   *
   * @param scores the estimates, in standard errors
   * @param profiles each gives the variances of the coefficients relative to each other
   * @param prior the chance beforehand that the scale is not 0
   */
  static Shrinkage of(double[] scores, double[][] profiles, double rows, double prior) {
    int count = scores.length;
    double largest = 0;
    for (int k = 0; k < count; k++) {
      largest = Math.max(largest, Numbers.square(scores[k]) / profiles[0][k]);
    }
    double[] variances = variances(largest);
    double[] priors = logPriors(variances, rows, prior / profiles.length);
    int tries = variances.length * profiles.length;
    double[][] shares = new double[tries + 1][count];
    double[] losses = new double[tries + 1];
    losses[tries] = Numbers.dot(scores, scores) / 2 - Math.log1p(-prior);
    for (int i = 0; i < tries; i++) {
      losses[i] = -priors[i % variances.length];
      for (int k = 0; k < count; k++) {
        double own = variances[i % variances.length] * profiles[i / variances.length][k];
        shares[i][k] = own / (1 + own);
        losses[i] += (Numbers.square(scores[k]) / (1 + own) + Math.log(1 + own)) / 2;
      }
    }
    double[] weights = ExponentialWeights.shares(losses);
    double[] kept = new double[count];
    double[] posteriorVariances = new double[count];
    for (int k = 0; k < count; k++) {
      for (int i = 0; i < tries; i++) {
        kept[k] += weights[i] * shares[i][k];
      }
      for (int i = 0; i <= tries; i++) {
        posteriorVariances[k] += weights[i] * Numbers.square((shares[i][k] - kept[k]) * scores[k]);
      }
      posteriorVariances[k] += kept[k];
    }
    return new Shrinkage(kept, posteriorVariances, 1 - weights[tries]);
  }
}
