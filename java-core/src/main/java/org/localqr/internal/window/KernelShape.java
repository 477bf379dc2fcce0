package org.localqr.internal.window;

import org.localqr.internal.data.Numbers;

/** The shapes of the kernels. */
public enum KernelShape {
  EPANECHNIKOV,
  BIWEIGHT,
  TRICUBE,
  TRIANGULAR,
  UNIFORM,
  GAUSSIAN;

  /** Past nine standard deviations a Gaussian weight is below the rounding error of the sums. */
  private static final double GAUSSIAN_REACH = 9;

  /** Past six, a Gaussian weight is too small to pin a coefficient down reliably. */
  private static final double GAUSSIAN_GRIP = 6;

  /** The Epanechnikov bandwidth that smooths as much as a Gaussian bandwidth of 1. */
  private static final double GAUSSIAN_BODY = 2.214;

  private static final int QUADRATURE_STEPS = 2000;

  /** The weight at {@code u} bandwidths from the centre, for u within the kernel's reach. */
  public double weight(double u) {
    // Short enough for every compiler to inline.
    return this == EPANECHNIKOV ? 1 - u * u : anyWeight(u);
  }

  private double anyWeight(double u) {
    double distance = Math.abs(u);
    return switch (this) {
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
  public double reach() {
    return this == GAUSSIAN ? GAUSSIAN_REACH : 1;
  }

  /** How many bandwidths from the centre a point can still determine the fit. */
  double grip() {
    return this == GAUSSIAN ? GAUSSIAN_GRIP : 1;
  }

  /** How many bandwidths from the centre a point counts as one of the window's points. */
  public double body() {
    return this == GAUSSIAN ? GAUSSIAN_BODY : 1;
  }

  /** The canonical bandwidth: two kernels smooth alike when their bandwidths are in this ratio. */
  public double canonicalBandwidth() {
    double step = reach() / QUADRATURE_STEPS;
    double squares = 0;
    double secondMoment = 0;
    for (int i = 0; i < QUADRATURE_STEPS; i++) {
      double u = (i + 0.5) * step;
      double weight = weight(u);
      squares += 2 * step * weight * weight;
      secondMoment += 2 * step * weight * u * u;
    }
    return Math.pow(squares / (secondMoment * secondMoment), 0.2);
  }
}
