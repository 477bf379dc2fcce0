package org.localqr.internal.distribution;

import java.util.Arrays;
import org.apache.commons.math3.distribution.TDistribution;
import org.localqr.internal.numeric.Numbers;

/**
 * Student's prediction interval, which allows for the error of estimation. A few rows cannot show
 * that error by their misses, since a new row passes all n of them with chance 2 / (n + 1). For p
 * coefficients, a limit lies T = t(n − p) √((n + p) / (n − p)) root mean square residuals from the
 * centre, where the factor under the root is that of Akaike's final prediction error. The conformal
 * limits are stretched by T / z, and shrunk towards these.
 *
 * @param rows the effective number, n
 * @param noise the root mean square residual, on the latent scale of y
 */
public record StudentInterval(double rows, double noise) {
  /** Leaves the conformal limits as they are. */
  public static final StudentInterval NONE = new StudentInterval(Double.POSITIVE_INFINITY, 0);

  /** The coefficients of a parabola, which is about what a few rows are fitted with. */
  private static final int COEFFICIENTS = 3;

  /**
   * Student's limits weigh 1 / (1 + (n / this)²). With fewer rows the anchors are erratic, and may
   * meet. With many, one spread for all x must not widen a quiet stretch.
   */
  private static final double EVEN_ROWS = 20;

  /** For their root mean square, residuals are cut to this many upper quartiles of their size. */
  private static final double LARGEST_RESIDUAL = 4;

  /** Nearer the median, T / z is 0 / 0. */
  private static final double LARGEST_TAIL = 0.49;

  /**
   * What it does to one interval.
   *
   * @param weight that of Student's limits
   * @param halfWidth their distance from the median
   * @param stretch T / z − 1
   */
  public record Correction(double weight, double halfWidth, double stretch) {}

  /** For the residuals of a fit that has left some degrees of freedom. */
  public static StudentInterval of(double freedom, double[] residuals, double[] weights) {
    return new StudentInterval(Math.max(freedom, 1) + COEFFICIENTS, noise(residuals, weights));
  }

  /** The root mean square, winsorised against outliers. */
  public static double noise(double[] residuals, double[] weights) {
    double[] sizes = Arrays.stream(residuals).map(Math::abs).toArray();
    double most = LARGEST_RESIDUAL * Numbers.quantile(Numbers.sorted(sizes), 0.75);
    double[] squares =
        Numbers.tabulate(sizes.length, i -> Numbers.square(Math.min(sizes[i], most)));
    return Math.sqrt(Numbers.dot(weights, squares) / Numbers.sum(weights));
  }

  /** For the interval that holds a new row with some chance. */
  public Correction at(double chance) {
    if (Double.isInfinite(rows)) {
      return new Correction(0, 0, 0);
    }
    double tail = Math.min((1 - chance) / 2, LARGEST_TAIL);
    double degrees = Math.max(1, rows - COEFFICIENTS);
    double multiple =
        -new TDistribution(null, degrees).inverseCumulativeProbability(tail)
            * Math.sqrt((rows + COEFFICIENTS) / degrees);
    return new Correction(
        1 / (1 + Numbers.square(rows / EVEN_ROWS)),
        multiple * noise,
        Math.max(0, -multiple / Numbers.normalQuantile(tail) - 1));
  }
}
