package org.localqr.internal.window;

import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;

/** The shapes of the kernels. */
public final class Kernels {
  /** Past nine standard deviations a Gaussian weight is below the rounding error of the sums. */
  private static final double GAUSSIAN_REACH = 9;

  /** Past six, a Gaussian weight is too small to pin a coefficient down reliably. */
  private static final double GAUSSIAN_GRIP = 6;

  /** The Epanechnikov bandwidth that smooths as much as a Gaussian bandwidth of 1. */
  private static final double GAUSSIAN_BODY = 2.214;

  private static final int QUADRATURE_STEPS = 2000;

  private Kernels() {}

  /** The weight at {@code u} bandwidths from the centre, for u within the kernel's reach. */
  public static double weight(Kernel kernel, double u) {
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

  /** How many bandwidths from the centre a point still has weight. */
  public static double reach(Kernel kernel) {
    return kernel == Kernel.GAUSSIAN ? GAUSSIAN_REACH : 1;
  }

  /** How many bandwidths from the centre a point can still determine the fit. */
  static double grip(Kernel kernel) {
    return kernel == Kernel.GAUSSIAN ? GAUSSIAN_GRIP : 1;
  }

  /** How many bandwidths from the centre a point counts as one of the window's points. */
  public static double body(Kernel kernel) {
    return kernel == Kernel.GAUSSIAN ? GAUSSIAN_BODY : 1;
  }

  /** The canonical bandwidth: two kernels smooth alike when their bandwidths are in this ratio. */
  public static double canonicalBandwidth(Kernel kernel) {
    double step = reach(kernel) / QUADRATURE_STEPS;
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
