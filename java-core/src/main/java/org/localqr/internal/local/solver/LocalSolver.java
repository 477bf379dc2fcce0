package org.localqr.internal.local.solver;

import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;

/** Fits polynomials in windows under one loss. One thread owns each solver. */
public interface LocalSolver {
  /** The weighted loss of a polynomial in a window. */
  double loss(Window window, Polynomial fit);

  /** Fits without a guess. Too few distinct x lower the degree. */
  void solve(Window window, int degree, Polynomial fit);

  /**
   * Replaces {@code fit}, a guess such as the fit in a neighbouring window, by the solution. The
   * guess affects the time taken and nothing else.
   */
  void refine(Window window, int degree, Polynomial fit);
}
