package org.localqr.internal.bands;

import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.pointwise.LocalEstimator;
import org.localqr.internal.pointwise.LocalProblem;
import org.localqr.internal.pointwise.Sweep;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** The bias and standard error of local fits, from their first-order form as weighted means. */
final class LocalErrors {
  private final LocalProblem problem;
  private final Curve truth;
  private final double[] truthAtRows;
  private final double[] variances;

  LocalErrors(LocalProblem problem, Curve truth, DoubleUnaryOperator rowVariance, Job job) {
    this.problem = problem;
    this.truth = truth;
    double[] x = problem.sample().x();
    truthAtRows = new double[x.length];
    variances = new double[x.length];
    job.quiet()
        .forRows(
            x.length,
            (from, to) -> {
              for (int row = from; row < to; row++) {
                truthAtRows[row] = truth.value(x[row]);
                variances[row] = rowVariance.applyAsDouble(x[row]);
              }
            });
  }

  /** The biases, then the standard errors, at ascending points. */
  double[][] at(double[] points, Supplier<LocalEstimator> estimators, Job job) {
    double[][] results = new double[2][points.length];
    double[] x = problem.sample().x();
    // A quantile fit listens to each row in proportion to the density of its noise.
    IntToDoubleFunction attention =
        row -> problem.target().isMean() ? 1 : 1 / Math.sqrt(variances[row]);
    Sweep.over(
        points,
        estimators,
        job,
        (i, fit, bandwidth) -> {
          Window window = problem.window();
          window.place(points[i], bandwidth);
          Polynomial shares = window.equivalentKernel(problem.degree(), attention);
          double[] weights =
              Numbers.tabulate(
                  window.size(),
                  k ->
                      window.weight(window.from() + k)
                          * attention.applyAsDouble(window.from() + k));
          double[] ofRows =
              Numbers.tabulate(
                  weights.length, k -> weights[k] * shares.value(x[window.from() + k]));
          results[0][i] = bias(ofRows, window.from(), truth.value(points[i]));
          results[1][i] = standardError(ofRows, window.from());
        });
    return results;
  }

  // Separate, plain loops: as one loop with the kernel inlined, they crashed JDK 17.0.15's
  // compiler.
  private double bias(double[] shares, int from, double centre) {
    double sum = 0;
    for (int k = 0; k < shares.length; k++) {
      sum += shares[k] * (truthAtRows[from + k] - centre);
    }
    return sum;
  }

  private double standardError(double[] shares, int from) {
    double variance = 0;
    for (int k = 0; k < shares.length; k++) {
      variance += shares[k] * shares[k] * variances[from + k];
    }
    return Math.sqrt(variance);
  }
}
