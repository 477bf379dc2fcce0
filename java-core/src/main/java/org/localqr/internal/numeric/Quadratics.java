package org.localqr.internal.numeric;

import java.util.Arrays;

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

  /**
   * The values at many places, term by term, in loops that become vector code.
   *
   * @param coordinates of all places, by axis
   * @param size how many of the places are wanted, from the first
   * @param room an array for each axis, and one that is returned with the values at its start
   */
  public double[] values(
      double[] coefficients,
      double[][] coordinates,
      double[] center,
      int[] places,
      int size,
      double[][] room) {
    double[] values = room[predictors];
    Arrays.fill(values, 0, size, coefficients[0]);
    for (int a = 0; a < predictors && coefficients.length > 1; a++) {
      double[] all = coordinates[a];
      double[] offsets = room[a];
      double origin = center[a];
      double slope = coefficients[1 + a];
      for (int i = 0; i < size; i++) {
        offsets[i] = all[places[i]] - origin;
        values[i] += slope * offsets[i];
      }
    }
    for (int a = 0, m = 1 + predictors; a < predictors; a++) {
      for (int b = a; b < predictors && m < coefficients.length; b++) {
        double[] first = room[a];
        double[] second = room[b];
        double coefficient = coefficients[m++];
        for (int i = 0; i < size; i++) {
          values[i] += coefficient * first[i] * second[i];
        }
      }
    }
    return values;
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
