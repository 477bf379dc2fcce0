package org.localqr.internal.numeric;

/**
 * Polynomials of degree at most 2 in several offsets. The terms are 1, each offset, and each
 * product of two, in that order, so a lower degree uses the first terms.
 */
public record Quadratics(int predictors) {
  public static final int HIGHEST_DEGREE = 2;

  public int terms(int degree) {
    return degree == 0 ? 1 : degree == 1 ? 1 + predictors : (predictors + 1) * (predictors + 2) / 2;
  }

  /** Writes the values of the first terms at an offset. */
  public void fill(double[] offset, int terms, double[] features) {
    features[0] = 1;
    for (int a = 0, m = 1 + predictors; a < predictors && terms > 1; a++) {
      features[1 + a] = offset[a];
      for (int b = a; b < predictors && m < terms; b++) {
        features[m++] = offset[a] * offset[b];
      }
    }
  }

  public double value(double[] coefficients, double[] offset) {
    double sum = coefficients[0];
    for (int a = 0, m = 1 + predictors; a < predictors && coefficients.length > 1; a++) {
      double slope = coefficients[1 + a];
      for (int b = a; b < predictors && m < coefficients.length; b++) {
        slope += coefficients[m++] * offset[b];
      }
      sum += slope * offset[a];
    }
    return sum;
  }

  /** Writes the coefficients of the same polynomial around a centre moved by {@code shift}. */
  public void recentre(double[] coefficients, double[] shift, double[] moved) {
    System.arraycopy(coefficients, 0, moved, 0, coefficients.length);
    moved[0] = value(coefficients, shift);
    for (int a = 0, m = 1 + predictors; a < predictors; a++) {
      for (int b = a; b < predictors && m < coefficients.length; b++, m++) {
        moved[1 + a] += coefficients[m] * shift[b];
        moved[1 + b] += coefficients[m] * shift[a];
      }
    }
  }
}
