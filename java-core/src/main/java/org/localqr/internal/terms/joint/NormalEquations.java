package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * A Newton step on the dense coefficients. The effects of one wide category may have been
 * eliminated, by their Schur complement. Everything is in units of the rows' weights, so a prior
 * variance is given as a multiple of the variance of a row of weight 1.
 *
 * @param gradient of the log-likelihood, at the present {@code coefficients}
 */
record NormalEquations(double[][] matrix, double[] gradient, double[] coefficients) {
  /**
   * A step is damped by this share of each column's own information (Marquardt 1963). That keeps
   * half the digits where columns are collinear, and does not move the solution.
   */
  private static final double DAMPING = 1e-8;

  /**
   * With one wide category eliminated.
   *
   * @param gains the posterior variance of each effect, given the dense coefficients
   * @param moves of each effect, if the dense coefficients stayed
   */
  NormalEquations eliminating(double[][] crossed, double[] gains, double[] moves, Job job) {
    double[][] reduced = new double[matrix.length][];
    double[] rest = gradient.clone();
    job.forEach(
        matrix.length,
        i -> {
          reduced[i] = matrix[i].clone();
          for (int place = 0; place < gains.length; place++) {
            rest[i] -= crossed[place][i] * moves[place];
            if (gains[place] * crossed[place][i] != 0) {
              Numbers.addMultiple(reduced[i], -gains[place] * crossed[place][i], crossed[place]);
            }
          }
        });
    return new NormalEquations(reduced, rest, coefficients);
  }

  /** The posterior under some prior variances. A column whose variance is 0 is left out. */
  final class Solution {
    /** The columns that take part. */
    final int[] active;

    final double[] mean;

    /** For each active column: its covariances; and its part in the regression of each other. */
    private final double[][] swept;

    private final double[] variances;

    /** The place of each column among the active ones, or -1. */
    private final int[] places;

    Solution(double[] variances, Job job) {
      this.variances = variances.clone();
      active = IntStream.range(0, matrix.length).filter(k -> variances[k] > 0).toArray();
      places = new int[matrix.length];
      Arrays.fill(places, -1);
      swept = new double[active.length][];
      double[] pull = new double[active.length];
      double[] dropped =
          Numbers.tabulate(matrix.length, k -> variances[k] > 0 ? 0 : coefficients[k]);
      for (int i = 0; i < active.length; i++) {
        int k = active[i];
        places[k] = i;
        swept[i] = matrix[k].clone();
        swept[i][k] += penalty(k);
        pull[i] = gradient[k] - coefficients[k] / variances[k] + Numbers.dot(matrix[k], dropped);
      }
      sweep(swept, active, k -> penalty(k), job);
      mean = new double[matrix.length];
      for (int i = 0; i < active.length; i++) {
        mean[active[i]] = coefficients[active[i]];
        for (int j = 0; j < active.length; j++) {
          mean[active[i]] += swept[i][active[j]] * pull[j];
        }
      }
    }

    private double penalty(int k) {
      return 1 / variances[k] + DAMPING * Math.abs(matrix[k][k]);
    }

    /** Of two columns' coefficients. */
    double covariance(int first, int second) {
      return places[first] < 0 || places[second] < 0 ? 0 : swept[places[first]][second];
    }

    /** The degrees of freedom of one column. */
    double freedom(int k) {
      return places[k] < 0 ? 0 : Math.max(0, 1 - covariance(k, k) * penalty(k));
    }

    /** Of the columns of one component, without its own prior (Tipping and Faul 2003). */
    Likelihood likelihood(int from, int size) {
      double[][] information = new double[size][size];
      double[] score = new double[size];
      if (places[from] >= 0) {
        Arrays.setAll(
            information, i -> Arrays.copyOfRange(swept[places[from + i]], from, from + size));
        sweep(
            information,
            Numbers.upTo(size),
            k -> Likelihood.LEAST_PIVOT * covariance(from + k, from + k),
            Job.serial());
        double[] own = Arrays.copyOfRange(mean, from, from + size);
        for (int i = 0; i < size; i++) {
          score[i] = Numbers.dot(information[i], own);
          information[i][i] -= 1 / variances[from + i];
        }
        return new Likelihood(information, score);
      }
      for (int i = 0; i < size; i++) {
        double[] row = matrix[from + i];
        System.arraycopy(row, from, information[i], 0, size);
        information[i][i] *= 1 + DAMPING;
        score[i] = gradient[from + i] + Numbers.dot(row, coefficients) - Numbers.dot(row, mean);
        for (int a = 0; a < active.length; a++) {
          for (int j = 0; j < size; j++) {
            information[i][j] -= row[active[a]] * swept[a][from + j];
          }
        }
      }
      return new Likelihood(information, score);
    }

    long bytes() {
      return 8L * matrix.length * (matrix.length + active.length);
    }
  }

  /**
   * The sweep operator (Goodnight 1979), in place on the rows of some columns. It inverts their
   * block and regresses all other columns on them in one pass, which a library's inverse would not.
   */
  private static void sweep(double[][] rows, int[] columns, IntToDoubleFunction least, Job job) {
    for (int i = 0; i < rows.length; i++) {
      job.checkCancelled();
      int k = columns[i];
      double[] own = rows[i];
      double inverse = 1 / Math.max(own[k], Math.max(least.applyAsDouble(k), Double.MIN_NORMAL));
      own[k] = 1;
      for (int j = 0; j < own.length; j++) {
        own[j] *= inverse;
      }
      for (int other = 0; other < rows.length; other++) {
        if (other != i) {
          double multiple = rows[other][k];
          rows[other][k] = 0;
          Numbers.addMultiple(rows[other], -multiple, own);
        }
      }
    }
  }
}
