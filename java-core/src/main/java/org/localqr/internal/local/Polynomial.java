package org.localqr.internal.local;

import java.util.Arrays;

/**
 * A polynomial of degree at most 3 in {@code t = (x - origin) / scale}. It is mutable, so that
 * inner loops can reuse one.
 */
public final class Polynomial {
  /** The number of coefficients of a cubic. */
  public static final int MOST_TERMS = 4;

  public final double[] coefficients = new double[MOST_TERMS];
  private double origin;
  private double scale = 1;

  public double origin() {
    return origin;
  }

  public double scale() {
    return scale;
  }

  /** Becomes zero, in the given variable. */
  public void clear(double newOrigin, double newScale) {
    origin = newOrigin;
    scale = newScale;
    Arrays.fill(coefficients, 0);
  }

  public void copy(Polynomial other) {
    origin = other.origin;
    scale = other.scale;
    System.arraycopy(other.coefficients, 0, coefficients, 0, MOST_TERMS);
  }

  /** Becomes the same function as {@code other}, which may be this, in another variable. */
  public void rebase(Polynomial other, double newOrigin, double newScale) {
    double perScale = 1 / other.scale;
    double shift = (newOrigin - other.origin) * perScale;
    double stretch = newScale * perScale;
    double[] c = other.coefficients;
    double cubic = c[3] * shift;
    coefficients[0] = c[0] + shift * (c[1] + shift * (c[2] + cubic));
    coefficients[1] = (c[1] + shift * (2 * c[2] + 3 * cubic)) * stretch;
    coefficients[2] = (c[2] + 3 * cubic) * stretch * stretch;
    coefficients[3] = c[3] * stretch * stretch * stretch;
    origin = newOrigin;
    scale = newScale;
  }

  public double value(double x) {
    double t = (x - origin) / scale;
    return coefficients[0] + t * (coefficients[1] + t * (coefficients[2] + t * coefficients[3]));
  }

  /** Writes the value at each row of a window. */
  public void values(Window window, double[] out) {
    double[] x = window.sample().x();
    double centre = origin;
    double perScale = 1 / scale;
    double c0 = coefficients[0];
    double c1 = coefficients[1];
    double c2 = coefficients[2];
    double c3 = coefficients[3];
    for (int i = 0, from = window.from(), size = window.size(); i < size; i++) {
      double t = (x[from + i] - centre) * perScale;
      out[i] = c0 + t * (c1 + t * (c2 + t * c3));
    }
  }

  public double derivative(double x, int order) {
    double t = (x - origin) / scale;
    double[] c = coefficients;
    return switch (order) {
      case 0 -> value(x);
      case 1 -> (c[1] + t * (2 * c[2] + 3 * t * c[3])) / scale;
      case 2 -> (2 * c[2] + 6 * t * c[3]) / scale / scale;
      default -> 6 * c[3] / scale / scale / scale;
    };
  }
}
