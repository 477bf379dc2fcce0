package org.localqr.internal.terms.joint;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * The prior variances of the effects of many categories. They share one variance, by maximum
 * likelihood (Fay and Herriot 1979). A few may lie far from the rest, and then keep their effect.
 *
 * @param estimates of each effect, from its own rows alone
 * @param errors the variance of each estimate, which is infinite without rows
 */
record RandomEffects(double[] estimates, double[] errors) {
  /** The share of the categories that is expected to lie far out. */
  private static final double OUTLYING = 0.01;

  /** The variance of those is at least this many times the others'. */
  private static final double WIDER = 16;

  /** The shared variance is first placed within this factor, and then refined. */
  private static final double STEP = 4;

  /** It counts as 0 unless it gains this much log-likelihood, as by Akaike's criterion. */
  private static final double LEAST_GAIN = 1;

  double[] variances() {
    double shared = shared();
    return Numbers.tabulate(
        estimates.length,
        i -> {
          if (Double.isInfinite(errors[i])) {
            return shared;
          }
          double far = outlying(i, shared);
          double chance = 1 / (1 + Math.exp(logDensity(i, shared) - logDensity(i, far)) / OUTLYING);
          double lost = chance / (far + errors[i]) + (1 - chance) / (shared + errors[i]);
          return Math.max(shared, 1 / lost - errors[i]);
        });
  }

  private double outlying(int i, double shared) {
    return Math.max(WIDER * (shared + errors[i]), estimates[i] * estimates[i]);
  }

  private double logDensity(int i, double variance) {
    double total = variance + errors[i];
    return -(Math.log(total) + estimates[i] * estimates[i] / total) / 2;
  }

  private double logLikelihood(double shared) {
    double sum = 0;
    for (int i = 0; i < estimates.length; i++) {
      if (Double.isFinite(errors[i])) {
        double near = logDensity(i, shared);
        double far = logDensity(i, outlying(i, shared)) + Math.log(OUTLYING);
        sum += Math.max(near, far) + Math.log1p(Math.exp(-Math.abs(near - far)));
      }
    }
    return sum;
  }

  private double shared() {
    double least = Arrays.stream(errors).min().orElseThrow() / Math.sqrt(errors.length);
    double most = Arrays.stream(estimates).map(Numbers::square).max().orElseThrow();
    double best = 0;
    double top = logLikelihood(0) + LEAST_GAIN;
    for (double variance = most; variance > least; variance /= STEP) {
      double likelihood = logLikelihood(variance);
      best = likelihood > top ? variance : best;
      top = Math.max(top, likelihood);
    }
    for (double step = Math.sqrt(STEP); best > 0 && step > 1.02; step = Math.sqrt(step)) {
      for (double variance : new double[] {best * step, best / step}) {
        double likelihood = logLikelihood(variance);
        best = likelihood > top ? variance : best;
        top = Math.max(top, likelihood);
      }
    }
    return best;
  }
}
