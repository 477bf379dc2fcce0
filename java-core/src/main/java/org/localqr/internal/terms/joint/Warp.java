package org.localqr.internal.terms.joint;

import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;
import org.localqr.internal.numeric.Numbers;

/**
 * The coordinate, from 0 to 1, in which a curve is smooth. For a skewed or heavy-tailed predictor
 * it is asinh((x - centre) / scale), which Johnson (1949) uses to make a variable normal. It
 * includes the logarithm, and x itself as the scale grows. Long empty stretches are then shortened,
 * as a slope within a tight cluster of x would otherwise carry the curve far away across them.
 */
record Warp(double lowest, double highest, double centre, double scale, Shortening shortening) {
  /** A piecewise linear map, or without places the identity. */
  private record Shortening(double[] from, double[] to) {
    static final Shortening NONE = new Shortening(new double[0], new double[0]);

    /** No cell between ascending values stays wider than all would be at their median width. */
    static Shortening of(double[] values) {
      double[] widths = Numbers.tabulate(values.length - 1, i -> values[i + 1] - values[i]);
      double widest = widths.length * Numbers.median(widths);
      double[] to = new double[values.length];
      Arrays.setAll(to, i -> i == 0 ? 0 : to[i - 1] + Math.min(widths[i - 1], widest));
      return widest > 0 && Arrays.stream(widths).anyMatch(width -> width > (1 + 1e-9) * widest)
          ? new Shortening(values, to)
          : NONE;
    }

    double of(double value) {
      return from.length == 0 ? value : Numbers.interpolate(from, to, value);
    }
  }

  private Warp(double lowest, double highest, double centre, double scale) {
    this(lowest, highest, centre, scale, Shortening.NONE);
  }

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
    double[] warped = Arrays.stream(distinct).map(best::raw).toArray();
    return new Warp(lowest, highest, best.centre, best.scale, Shortening.of(warped));
  }

  private double likelihood(double[] x) {
    double[] whole = Arrays.stream(x).map(this::raw).toArray();
    double[] warped = Arrays.stream(whole).map(Shortening.of(whole)::of).toArray();
    double mean = Numbers.sum(warped) / x.length;
    double variance = Arrays.stream(warped).map(u -> Numbers.square(u - mean)).sum() / x.length;
    double logSlopes =
        Double.isInfinite(scale)
            ? -Math.log(highest - lowest)
            : -Arrays.stream(x).map(at -> Math.log(Math.hypot(scale, at - centre))).sum()
                / x.length;
    return logSlopes - Math.log(variance) / 2;
  }

  boolean isNone() {
    return Double.isInfinite(scale) && shortening.from.length == 0;
  }

  private double raw(double x) {
    return shortening.of(
        Double.isInfinite(scale) ? linear(x) : FastMath.asinh((x - centre) / scale));
  }

  double linear(double x) {
    return (x - lowest) / (highest - lowest);
  }

  double of(double x) {
    return (raw(x) - raw(lowest)) / (raw(highest) - raw(lowest));
  }
}
