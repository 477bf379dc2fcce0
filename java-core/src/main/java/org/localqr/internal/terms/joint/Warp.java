package org.localqr.internal.terms.joint;

import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;
import org.localqr.internal.numeric.Numbers;

/**
 * The coordinate, from 0 to 1, in which a curve is smooth. For a skewed or heavy-tailed predictor
 * it is asinh((x - centre) / scale), which Johnson (1949) uses to make a variable normal. It
 * includes the logarithm, and x itself as the scale grows.
 */
record Warp(double lowest, double highest, double centre, double scale) {
  /** A warp must gain this much normal log-likelihood for each value, or x stays as it is. */
  private static final double LEAST_GAIN = 0.08;

  /** The scale halves at most this often, from the range of x. */
  private static final int HALVINGS = 24;

  /** The likelihood is read from this many quantiles. */
  private static final int QUANTILES = 41;

  static Warp none(double lowest, double highest) {
    return new Warp(lowest, highest, 0, Double.POSITIVE_INFINITY);
  }

  /** For ascending, distinct values. */
  static Warp of(double[] distinct) {
    int count = Math.min(QUANTILES, distinct.length);
    double[] x = Numbers.tabulate(count, i -> Numbers.spanning(distinct, i, count));
    double lowest = x[0];
    double highest = x[count - 1];
    Warp best = none(lowest, highest);
    double most = best.likelihood(x) + LEAST_GAIN;
    for (int i : new int[] {0, count / 2, count - 1}) {
      // A scale below the spacing of the values would only isolate one of them.
      double least = (x[Math.min(i + 1, count - 1)] - x[Math.max(i - 1, 0)]) / 2;
      for (int k = 1; k <= HALVINGS && Math.scalb(highest - lowest, -k) > 0.7 * least; k++) {
        Warp warp = new Warp(lowest, highest, x[i], Math.scalb(highest - lowest, -k));
        double likelihood = warp.likelihood(x);
        if (likelihood > most + 1e-9) {
          best = warp;
          most = likelihood;
        }
      }
    }
    return best;
  }

  private double likelihood(double[] x) {
    double[] warped = Arrays.stream(x).map(this::raw).toArray();
    double mean = Numbers.sum(warped) / x.length;
    double variance = Arrays.stream(warped).map(u -> Numbers.square(u - mean)).sum() / x.length;
    double logSlopes =
        isNone()
            ? -Math.log(highest - lowest)
            : -Arrays.stream(x).map(at -> Math.log(Math.hypot(scale, at - centre))).sum()
                / x.length;
    return logSlopes - Math.log(variance) / 2;
  }

  boolean isNone() {
    return Double.isInfinite(scale);
  }

  private double raw(double x) {
    return isNone() ? linear(x) : FastMath.asinh((x - centre) / scale);
  }

  double linear(double x) {
    return (x - lowest) / (highest - lowest);
  }

  double of(double x) {
    return (raw(x) - raw(lowest)) / (raw(highest) - raw(lowest));
  }
}
