package org.localqr.internal.local;

import org.localqr.Kernel;
import org.localqr.internal.numeric.Numbers;

/** The weight function K(u) of each {@link Kernel}, and how far it reaches. All have K(0) = 1. */
public final class Kernels {
  /** Past nine standard deviations a Gaussian weight is below the rounding error of the sums. */
  private static final double GAUSSIAN_SUPPORT = 9;

  /** Past six, a Gaussian weight is too small to determine a coefficient reliably. */
  private static final double GAUSSIAN_DETERMINING = 6;

  /** The Epanechnikov bandwidth that smooths as much as a Gaussian bandwidth of 1. */
  private static final double GAUSSIAN_EQUIVALENT = 2.214;

  private static final int QUADRATURE_STEPS = 2000;

  private Kernels() {}

  /** K(u), for u within the {@link #support}. */
  public static double weight(Kernel kernel, double u) {
    // Short enough for every compiler to inline.
    return kernel == Kernel.EPANECHNIKOV ? 1 - u * u : anyWeight(kernel, u);
  }

  private static double anyWeight(Kernel kernel, double u) {
    double distance = Math.abs(u);
    return switch (kernel) {
      case EPANECHNIKOV -> 1 - u * u;
      case BIWEIGHT -> Numbers.square(1 - u * u);
      case TRICUBE -> cube(1 - cube(distance));
      case TRIANGULAR -> 1 - distance;
      case UNIFORM -> 1;
      case GAUSSIAN -> Math.exp(-u * u / 2);
    };
  }

  private static double cube(double value) {
    return value * value * value;
  }

  /** How many bandwidths from the centre a row still has weight. */
  public static double support(Kernel kernel) {
    return kernel == Kernel.GAUSSIAN ? GAUSSIAN_SUPPORT : 1;
  }

  /** How many bandwidths from the centre a row has enough weight to determine a coefficient. */
  static double determiningRadius(Kernel kernel) {
    return kernel == Kernel.GAUSSIAN ? GAUSSIAN_DETERMINING : 1;
  }

  /** How many bandwidths from the centre a row counts among the rows of a window. */
  public static double effectiveRadius(Kernel kernel) {
    return kernel == Kernel.GAUSSIAN ? GAUSSIAN_EQUIVALENT : 1;
  }

  /**
   * (∫K² / (∫u²K)²)^(1/5): two kernels smooth alike when their bandwidths are in this ratio (Marron
   * and Nolan 1988).
   */
  public static double canonicalBandwidth(Kernel kernel) {
    double step = support(kernel) / QUADRATURE_STEPS;
    double squares = 0;
    double secondMoment = 0;
    for (int i = 0; i < QUADRATURE_STEPS; i++) {
      double u = (i + 0.5) * step;
      double weight = weight(kernel, u);
      squares += 2 * step * weight * weight;
      secondMoment += 2 * step * weight * u * u;
    }
    return Math.pow(squares / (secondMoment * secondMoment), 0.2);
  }
}
