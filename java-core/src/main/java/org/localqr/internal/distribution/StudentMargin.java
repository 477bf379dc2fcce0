package org.localqr.internal.distribution;

import org.apache.commons.math3.distribution.TDistribution;
import org.localqr.internal.numeric.Numbers;

/**
 * How far the limits of a prediction interval move out for the error of estimation. A few rows
 * cannot show it by their misses, since a new row passes all n of them with chance 2 / (n + 1). So
 * it is taken from normal theory: for p coefficients, Student's limit lies at t(n − p) √((n + p) /
 * (n − p)) times the root mean square residual, and the plug-in one at z times it. The difference
 * is of order 1 / n. The factor under the root is Akaike's final prediction error.
 *
 * @param rows the effective number, n
 * @param noise the root mean square residual, on the latent scale of y
 */
public record StudentMargin(double rows, double noise) {
  public static final StudentMargin NONE = new StudentMargin(Double.POSITIVE_INFINITY, 0);

  /** The coefficients of a parabola, which is about what a few rows are fitted with. */
  private static final int COEFFICIENTS = 3;

  /**
   * The local spread is shrunk to the common one, which counts as this many rows. With few rows the
   * anchors may meet, and with many a noisy stretch must not widen a quiet one.
   */
  private static final double COMMON_ROWS = 50;

  /** Nearer the median, t / z is 0 / 0. */
  private static final double LARGEST_TAIL = 0.49;

  /** A margin: {@code common} plus {@code stretch} times the limit's distance from the median. */
  public record Parts(double common, double stretch) {}

  /** For the interval that holds a new row with some chance. */
  public Parts at(double chance) {
    if (Double.isInfinite(rows)) {
      return new Parts(0, 0);
    }
    double tail = Math.min((1 - chance) / 2, LARGEST_TAIL);
    double degrees = Math.max(1, rows - COEFFICIENTS);
    double z = -Numbers.normalQuantile(tail);
    double t = -new TDistribution(null, degrees).inverseCumulativeProbability(tail);
    double excess = Math.max(0, t * Math.sqrt((rows + COEFFICIENTS) / degrees) - z);
    double common = COMMON_ROWS / (COMMON_ROWS + rows);
    return new Parts(common * excess * noise, (1 - common) * excess / z);
  }
}
