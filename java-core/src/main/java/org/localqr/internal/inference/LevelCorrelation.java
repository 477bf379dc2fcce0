package org.localqr.internal.inference;

import org.localqr.internal.numeric.Numbers;

/**
 * Levels share the errors of a centre and a spread, and each has one of its own. Those come from
 * what is left of the rows' signs, and so are correlated: strongly for close levels, and negatively
 * for some far ones.
 */
public final class LevelCorrelation {
  private LevelCorrelation() {}

  /** Of the own errors of two levels, as it is under normal noise. */
  public static double of(double tau, double other) {
    return tau == other ? 1 : left(tau, other) / Math.sqrt(left(tau, tau) * left(other, other));
  }

  /** The covariance of two signs, without the first two terms of their Hermite series. */
  private static double left(double a, double b) {
    double za = Numbers.normalQuantile(a);
    double zb = Numbers.normalQuantile(b);
    return Math.min(a, b)
        - a * b
        - Numbers.normalDensity(za) * Numbers.normalDensity(zb) * (1 + za * zb / 2);
  }
}
