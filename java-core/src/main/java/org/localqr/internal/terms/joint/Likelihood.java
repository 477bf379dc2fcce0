package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.localqr.internal.numeric.Numbers;

/**
 * What the rows say of some coefficients β, once all others are integrated out: the log-likelihood
 * score'β - β' information β / 2. Either may be singular.
 */
record Likelihood(double[][] information, double[] score) {
  /** A pivot is kept above this share of its diagonal, below which it is rounding. */
  static final double LEAST_PIVOT = 1e-10;

  /** The Cholesky factor of the posterior precision, for independent normal priors. */
  double[][] factor(double[] variances) {
    double[][] lower = new double[score.length][];
    for (int i = 0; i < lower.length; i++) {
      double[] row = Arrays.copyOf(information[i], i + 1);
      double least = 1 / variances[i] + LEAST_PIVOT * Math.abs(row[i]);
      row[i] += least;
      lower[i] = row;
      for (int j = 0; j <= i; j++) {
        double rest = row[j];
        for (int k = 0; k < j; k++) {
          rest -= row[k] * lower[j][k];
        }
        // Where rounding has made the information negative, the coefficient is held near 0.
        row[j] =
            j < i
                ? rest / lower[j][j]
                : Math.sqrt(rest > least / 2 ? rest : Math.max(row[i], least));
      }
    }
    return lower;
  }

  /** Solves lower · result = vector. */
  static double[] whitened(double[][] lower, double[] vector) {
    double[] result = new double[lower.length];
    for (int i = 0; i < result.length; i++) {
      double rest = vector[i];
      for (int k = 0; k < i; k++) {
        rest -= lower[i][k] * result[k];
      }
      result[i] = rest / lower[i][i];
    }
    return result;
  }

  /** The log of the marginal likelihood under those priors, over that of β = 0. */
  double logBayesFactor(double[] variances) {
    double[][] lower = factor(variances);
    double[] white = whitened(lower, score);
    double sum = Numbers.dot(white, white);
    double product = 1;
    for (int i = 0; i < lower.length; i++) {
      product *= lower[i][i] * lower[i][i] * variances[i];
      if (product > 1e100 || i == lower.length - 1) {
        sum -= Math.log(product);
        product = 1;
      }
    }
    return sum / 2;
  }

  double[] posteriorMean(double[] variances) {
    double[][] lower = factor(variances);
    double[] mean = whitened(lower, score);
    for (int i = mean.length - 1; i >= 0; i--) {
      mean[i] /= lower[i][i];
      for (int k = 0; k < i; k++) {
        mean[k] -= lower[i][k] * mean[i];
      }
    }
    return mean;
  }

  Likelihood times(double factor) {
    UnaryOperator<double[]> scaled = row -> Numbers.tabulate(row.length, k -> factor * row[k]);
    return new Likelihood(
        Stream.of(information).map(scaled).toArray(double[][]::new), scaled.apply(score));
  }
}
