package org.localqr.internal.paper.calibration;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.local.solver.LinearProblem;
import org.localqr.internal.local.solver.LocalSolver;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.Plan;

/**
 * A window that is simulated row by row. Fits are coefficients of {@link SimulatedDesign#features}.
 */
interface ExactWindow {
  /** Replaces a guess by the exact fit to the current responses. */
  void solve(double[] fit);

  /** The exact windows of a design. They read {@code y} afresh for each fit. */
  static ExactWindow[] all(SimulatedDesign design, Plan plan, double[] y) {
    LocalSolver solver = plan.target().solver();
    return Arrays.stream(design.bandwidths(), 0, design.exactSteps())
        .mapToObj(
            bandwidth ->
                plan.predictors() == 1
                    ? alongLine(design, plan, bandwidth, y, solver)
                    : aroundPoint(design, plan, bandwidth, y))
        .toArray(ExactWindow[]::new);
  }

  private static ExactWindow alongLine(
      SimulatedDesign design, Plan plan, double bandwidth, double[] y, LocalSolver solver) {
    Window window =
        new Window(
            new SortedRows(Numbers.tabulate(y.length, row -> design.exactRows()[row][0]), y, null),
            plan.kernel(),
            0);
    window.place(0, bandwidth);
    Polynomial polynomial = new Polynomial();
    return fit -> {
      polynomial.clear(0, 1);
      System.arraycopy(fit, 0, polynomial.coefficients, 0, fit.length);
      solver.refine(window, plan.degree(), polynomial);
      polynomial.rebase(polynomial, 0, 1);
      System.arraycopy(polynomial.coefficients, 0, fit, 0, fit.length);
    };
  }

  private static ExactWindow aroundPoint(
      SimulatedDesign design, Plan plan, double bandwidth, double[] y) {
    LinearProblem problem = new LinearProblem(plan.target(), plan.terms(), y);
    for (int row = 0; row < y.length; row++) {
      double weight = design.weight(row, bandwidth, plan);
      if (weight > 0) {
        problem.add(row, SimulatedDesign.features(design.exactRows()[row], plan), weight);
      }
    }
    return problem::solve;
  }
}
