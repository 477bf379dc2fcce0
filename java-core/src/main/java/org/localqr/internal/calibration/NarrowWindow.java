package org.localqr.internal.calibration;

import java.util.Arrays;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.solver.LinearProblem;
import org.localqr.internal.solver.LocalSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** A window that is simulated row by row. Fits are coefficients of {@link Design#features}. */
interface NarrowWindow {
  /** Replaces a guess by the exact fit to the current responses. */
  void solve(double[] fit);

  /** The exact windows of a design. They read {@code y} afresh for each fit. */
  static NarrowWindow[] all(Design design, Plan plan, double[] y) {
    LocalSolver solver = plan.target().solver();
    return Arrays.stream(design.bandwidths(), 0, design.exactSteps())
        .mapToObj(
            bandwidth ->
                plan.predictors() == 1
                    ? alongLine(design, plan, bandwidth, y, solver)
                    : aroundPoint(design, plan, bandwidth, y))
        .toArray(NarrowWindow[]::new);
  }

  private static NarrowWindow alongLine(
      Design design, Plan plan, double bandwidth, double[] y, LocalSolver solver) {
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

  private static NarrowWindow aroundPoint(Design design, Plan plan, double bandwidth, double[] y) {
    LinearProblem problem = new LinearProblem(plan.target(), plan.terms(), y);
    for (int row = 0; row < y.length; row++) {
      double weight = design.weight(row, bandwidth, plan);
      if (weight > 0) {
        problem.add(row, Design.features(design.exactRows()[row], plan), weight);
      }
    }
    return problem::solve;
  }
}
