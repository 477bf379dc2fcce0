package org.localqr.internal.pointwise;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.run.Job;
import org.localqr.internal.calibration.Ladder;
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

  /** The last point's fit is the better guess if it lies within this share of the bandwidth. */
  private static final double NEARBY = 0.15;

  private final LocalProblem problem;
  private final Ladder ladder;
  private final double[] criticalValues;
  private final DoubleUnaryOperator noiseScale;
  private final Job job;
  private final LocalSolver solver;
  private final Window[] windows;
  private final Polynomial[] fits;
  private final double[] losses;
  private int fitted;
  private int selected;

  /** The noise scale must be in the units of the weighted loss. */
  public PointwiseSelection(LocalProblem problem, Ladder ladder, double[] criticalValues, DoubleUnaryOperator noiseScale, Job job) {
    this.problem = problem;
    this.ladder = ladder;
    this.criticalValues = criticalValues;
    this.noiseScale = noiseScale;
    this.job = job;
    solver = problem.target().solver();
    windows = new Window[ladder.steps()];
    fits = new Polynomial[windows.length];
    losses = new double[windows.length];
    Arrays.setAll(windows, k -> problem.window());
    Arrays.setAll(fits, k -> new Polynomial());
  }

  @Override
  public Polynomial fitAt(double x) {
    double scale = noiseScale.applyAsDouble(x);
    fitStep(x, 0);
    for (selected = 0; selected + 1 < windows.length; selected++) {
      losses[selected] = solver.loss(windows[selected], fits[selected]);
      fitStep(x, selected + 1);
      if (!consistent(selected + 1, scale)) {
        break;
      }
    }
    return fits[selected];
  }

  private void fitStep(double x, int k) {
    job.checkCancelled();
    Window window = windows[k];
    boolean nearby = k < fitted && Math.abs(x - window.center()) < NEARBY * window.bandwidth();
    double wanted = ladder.bandwidths()[k];
    if (k == 0) {
      Ladder.place(window, x, wanted, ladder.automatic(), problem.degree(), problem.target(), job);
      solver.solve(window, problem.degree(), fits[0]);
    } else {
      // A window at least as wide as a determined one is determined.
      window.place(x, Math.max(wanted, windows[k - 1].bandwidth()));
      if (!nearby) {
        fits[k].copy(fits[k - 1]);
      }
      solver.refine(window, problem.degree(), fits[k]);
    }
    fitted = Math.max(fitted, k + 1);
  }

  private boolean consistent(int k, double scale) {
    for (int l = 0; l < k; l++) {
      double statistic = solver.loss(windows[l], fits[k]) - losses[l];
      if (statistic > criticalValues[l] * scale + ROUNDING * (losses[l] + scale)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public double bandwidth() {
    return windows[selected].bandwidth();
  }

  @Override
  public void trace(double x, StepVisitor visitor) {
    fitAt(x);
    for (int k = 0; k < windows.length; k++) {
      if (k > selected + 1) {
        fitStep(x, k);
      }
      visitor.visit(k, windows[k].bandwidth(), fits[k], k == selected);
    }
  }
}
