package org.localqr.internal.model.estimators;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.LineProblem;
import org.localqr.internal.run.Job;

/**
 * The error of a curve at a fixed bandwidth. To first order the fit is a weighted mean Σ l_i y_i
 * (the Bahadur representation; Chaudhuri 1991), so its variance is Σ l_i² v_i and its bias Σ l_i
 * f(x_i) - f(x). The blend supplies f and the variances v.
 */
final class SandwichUncertainty implements Uncertainty {
  private static final int POINTS_PER_TASK = 25;

  /**
   * The length in the tube formula per degree of freedom, roughly as for a local linear smoother.
   */
  private static final double LENGTH_PER_FREEDOM = 2.6;

  private static final int PROBES = 100;

  private final Function<Points, double[]> bandwidthsAt;
  private final LineProblem problem;
  private final Interpolant truth;
  private final BlendLevel reference;
  private final double[] truthAtRows;
  private final double[] variances;

  SandwichUncertainty(
      LineProblem problem, Function<Points, double[]> bandwidthsAt, BlendLevel reference, Job job) {
    this.problem = problem;
    this.bandwidthsAt = bandwidthsAt;
    this.reference = reference;
    truth = reference.uncertainty().functions().get(0);
    Points rows = new Points(problem.sample().x());
    truthAtRows = rows.map(truth::value, job.quiet());
    variances = rows.map(reference::rowVariance, job.quiet());
  }

  @Override
  public Optional<Uncertainty> ofReference() {
    return Optional.of(reference.uncertainty());
  }

  @Override
  public Optional<WholeCurve> wholeCurve(Job job) {
    // The degrees of freedom of a smoother are Σ se(x)² / Var(one row).
    double[] x = problem.sample().x();
    double[] probes = Numbers.evenlyAmong(x, PROBES);
    double[] errors = at(new Points(probes), job.quiet()).standardErrors();
    double share =
        Numbers.sum(
                Numbers.tabulate(
                    PROBES, i -> Numbers.square(errors[i]) / reference.rowVariance(probes[i])))
            / PROBES;
    return Optional.of(new WholeCurve(this, LENGTH_PER_FREEDOM * Math.min(share, 1) * x.length));
  }

  @Override
  public Errors at(Points points, double[] estimates, Job job) {
    return at(points, job);
  }

  private Errors at(Points points, Job job) {
    double[][] results = new double[2][points.size()];
    double[] bandwidths = bandwidthsAt.apply(points);
    job.forRanges(
        points.size(),
        POINTS_PER_TASK,
        (from, to) -> {
          Window window = problem.window();
          for (int i = from; i < to; i++) {
            job.checkCancelled();
            window.place(problem.domain().inside(points.columns()[0][i], 0), bandwidths[i]);
            double[] shares = equivalentKernel(window);
            results[0][i] = bias(shares, window.from(), truth.value(points.get(i)));
            results[1][i] =
                Math.hypot(
                    standardError(shares, window.from()),
                    Math.sqrt(reference.sharedVariance(points.get(i))));
          }
        });
    return new Errors(results[0], results[1]);
  }

  private double[] equivalentKernel(Window window) {
    IntToDoubleFunction influence = row -> problem.plan().target().influence(variances[row]);
    Polynomial shares = window.equivalentKernel(problem.plan().degree(), influence);
    int from = window.from();
    double[] weights =
        Numbers.tabulate(
            window.size(), k -> window.weight(from + k) * influence.applyAsDouble(from + k));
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
