package org.localqr.internal.pointwise;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.solver.LocalSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** The fit in a window that moves along x. Its last two positions predict the next fit. */
final class MovingFit {
  /** An earlier fit is a useful guess within this share of the bandwidth. */
  private static final double NEARBY = 0.3;

  /** The trend of the fits is continued for at most this many times the last step. */
  private static final double LONGEST_LEAP = 2;

  final Window window;
  final Polynomial fit = new Polynomial();
  private final Polynomial earlier = new Polynomial();
  private final int degree;
  private double center = Double.NaN;
  private double earlierCenter = Double.NaN;

  MovingFit(LocalProblem problem) {
    window = problem.window();
    degree = problem.degree();
  }

  /**
   * Fits the window where it now lies. {@code fallback} is the guess if the last fit is too far.
   */
  void solve(LocalSolver solver, @Nullable Polynomial fallback) {
    double step = window.center() - center;
    boolean nearby = Math.abs(step) < NEARBY * window.bandwidth();
    double leap = step / (center - earlierCenter);
    earlier.rebase(earlier, fit.origin(), fit.scale());
    for (int m = 0; m <= degree; m++) {
      double last = fit.coefficients[m];
      fit.coefficients[m] +=
          leap > 0 && leap <= LONGEST_LEAP ? leap * (last - earlier.coefficients[m]) : 0;
      earlier.coefficients[m] = last;
    }
    earlierCenter = center;
    center = window.center();
    if (nearby) {
      solver.refine(window, degree, fit);
    } else if (fallback != null) {
      fit.copy(fallback);
      solver.refine(window, degree, fit);
    } else {
      solver.solve(window, degree, fit);
    }
  }
}
