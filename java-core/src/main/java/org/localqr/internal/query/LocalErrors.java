package org.localqr.internal.query;

import java.util.function.IntToDoubleFunction;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.model.estimators.LineRows;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.LineProblem;
import org.localqr.internal.run.Job;

/**
 * The bias and standard error of fits along a line, from their first-order form as weighted means.
 */
final class LocalErrors {
  private static final int POINTS_PER_TASK = 25;

  private final Model model;
  private final int level;
  private final LineProblem problem;
  private final ReferenceCurve reference;
  private final double[] truthAtRows;
  private final double[] variances;

  LocalErrors(Model model, int level, ReferenceCurve reference, Job job) {
    this.model = model;
    this.level = level;
    problem = ((LineRows) model.rows().arranged(job)).problem(model.spec().plan(level));
    this.reference = reference;
    Points rows = new Points(problem.sample().x());
    truthAtRows = rows.map(reference.curve()::value, job.quiet());
    variances = rows.map(reference::rowVariance, job.quiet());
  }

  /** The biases, then the standard errors. */
  double[][] at(Points points, Job job) {
    double[][] results = new double[2][points.size()];
    double[] bandwidths = model.bandwidths(level, points, job.part(0, 0.3));
    job.part(0.3, 1)
        .forRanges(
            points.size(),
            POINTS_PER_TASK,
            (from, to) -> {
              Window window = problem.window();
              for (int i = from; i < to; i++) {
                job.checkCancelled();
                window.place(problem.domain().inside(points.columns()[0][i], 0), bandwidths[i]);
                double[] shares = sharesOfRows(window);
                results[0][i] = bias(shares, window.from(), reference.curve().value(points.get(i)));
                results[1][i] =
                    Math.hypot(
                        standardError(shares, window.from()),
                        Math.sqrt(reference.sharedVariance(points.get(i))));
              }
            });
    return results;
  }

  private double[] sharesOfRows(Window window) {
    IntToDoubleFunction attention = row -> problem.plan().target().influence(variances[row]);
    Polynomial shares = window.equivalentKernel(problem.plan().degree(), attention);
    int from = window.from();
    double[] weights =
        Numbers.tabulate(
            window.size(), k -> window.weight(from + k) * attention.applyAsDouble(from + k));
    return Numbers.tabulate(
        weights.length, k -> weights[k] * shares.value(problem.sample().x()[from + k]));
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
