package org.localqr.internal.pointwise;

import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.LocalSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** The paper's procedure along one predictor. */
public final class PointwiseSelection implements LocalEstimator {
  private final LocalProblem problem;
  private final Ladder ladder;
  private final DoubleUnaryOperator noiseScale;
  private final Job job;
  private final Climb<LineRung> climb;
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
    this.noiseScale = noiseScale;
    this.job = job;
    LocalSolver solver = problem.target().solver();
    climb = new Climb<>(criticalValues, () -> new LineRung(problem, solver));
  }

  @Override
  public Polynomial fitAt(double x) {
    selected = climb.select(k -> place(x, k), noiseScale.applyAsDouble(x));
    return climb.rung(selected).fit;
  }

  private void place(double x, int k) {
    job.checkCancelled();
    Window window = climb.rung(k).window;
    double wanted = ladder.bandwidths()[k];
    if (k == 0) {
      Ladder.place(window, x, wanted, ladder.automatic(), problem.degree(), problem.target(), job);
    } else {
      // A window at least as wide as a determined one is determined.
      window.place(x, Math.max(wanted, climb.rung(k - 1).window.bandwidth()));
    }
  }

  @Override
  public double bandwidth() {
    return climb.rung(selected).window.bandwidth();
  }

  @Override
  public void trace(double x, StepVisitor visitor) {
    selected = climb.selectAndFitAll(k -> place(x, k), noiseScale.applyAsDouble(x));
    for (int k = 0; k < ladder.steps(); k++) {
      visitor.visit(k, climb.rung(k).window.bandwidth(), climb.rung(k).fit, k == selected);
    }
  }
}
