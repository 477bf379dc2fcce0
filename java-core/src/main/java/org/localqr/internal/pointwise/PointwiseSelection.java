package org.localqr.internal.pointwise;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.LocalSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/**
 * The paper's procedure: climb the ladder while each fit is consistent with all narrower windows,
 * and keep the last fit accepted.
 */
public final class PointwiseSelection implements LocalEstimator {
  /** Fits that differ only by rounding must pass even a critical value of 0. */
  private static final double ROUNDING = 1e-10;

  private final LocalProblem problem;
  private final Ladder ladder;
  private final double[] criticalValues;
  private final DoubleUnaryOperator noiseScale;
  private final Job job;
  private final LocalSolver solver;
  private final MovingFit[] steps;
  private final double[] losses;

  /** For each window, an upper bound on its statistic T against the latest fit. */
  private final double[] bounds;

  private final Polynomial before = new Polynomial();
  private final Polynomial after = new Polynomial();
  private int selected;

  /** The noise scale must be in the units of the weighted loss. */
  public PointwiseSelection(
      LocalProblem problem,
      Ladder ladder,
      double[] criticalValues,
      DoubleUnaryOperator noiseScale,
      Job job) {
    this.problem = problem;
    this.ladder = ladder;
    this.criticalValues = criticalValues;
    this.noiseScale = noiseScale;
    this.job = job;
    solver = problem.target().solver();
    steps = new MovingFit[ladder.steps()];
    losses = new double[steps.length];
    bounds = new double[steps.length];
    Arrays.setAll(steps, k -> new MovingFit(problem));
  }

  @Override
  public Polynomial fitAt(double x) {
    double scale = noiseScale.applyAsDouble(x);
    fitStep(x, 0);
    for (selected = 0; selected + 1 < steps.length; selected++) {
      losses[selected] = solver.loss(steps[selected].window, steps[selected].fit);
      fitStep(x, selected + 1);
      if (!consistent(selected + 1, scale)) {
        break;
      }
    }
    return steps[selected].fit;
  }

  private void fitStep(double x, int k) {
    job.checkCancelled();
    double wanted = ladder.bandwidths()[k];
    if (k == 0) {
      Ladder.place(
          steps[0].window, x, wanted, ladder.automatic(), problem.degree(), problem.target(), job);
    } else {
      // A window at least as wide as a determined one is determined.
      steps[k].window.place(x, Math.max(wanted, steps[k - 1].window.bandwidth()));
    }
    steps[k].solve(solver, k == 0 ? null : steps[k - 1].fit);
  }

  private boolean consistent(int k, double scale) {
    for (int l = 0; l < k; l++) {
      double allowed = criticalValues[l] * scale + ROUNDING * (losses[l] + scale);
      bounds[l] =
          l == k - 1 ? Double.POSITIVE_INFINITY : bounds[l] + largestRise(steps[l].window, k);
      if (!(bounds[l] <= allowed)) {
        bounds[l] = solver.loss(steps[l].window, steps[k].fit) - losses[l];
        if (bounds[l] > allowed) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * The most that the loss in a window can rise from fit k - 1 to fit k. The check loss of a row
   * rises by less than the fit moves, so most tests in narrow windows pass without a look at them.
   */
  private double largestRise(Window window, int k) {
    if (problem.target().isMean() || problem.sample().weights() != null) {
      return Double.POSITIVE_INFINITY;
    }
    before.rebase(steps[k - 1].fit, window.origin(), window.scale());
    after.rebase(steps[k].fit, window.origin(), window.scale());
    double move = 0;
    for (int m = 0; m <= problem.degree(); m++) {
      move += Math.abs(after.coefficients[m] - before.coefficients[m]);
    }
    return (1 - problem.target().tail()) * move * window.size();
  }

  @Override
  public double bandwidth() {
    return steps[selected].window.bandwidth();
  }

  @Override
  public void trace(double x, StepVisitor visitor) {
    fitAt(x);
    for (int k = 0; k < steps.length; k++) {
      if (k > selected + 1) {
        fitStep(x, k);
      }
      visitor.visit(k, steps[k].window.bandwidth(), steps[k].fit, k == selected);
    }
  }
}
