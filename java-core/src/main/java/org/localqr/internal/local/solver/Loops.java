package org.localqr.internal.local.solver;

import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;

/**
 * The passes over a window's rows, where nearly all the time on large data goes. Polynomials are in
 * t = (x - origin) / scale.
 */
public interface Loops {
  /** Writes the weights of a block. */
  void weigh(Window window, RowBlock rows);

  /** The weighted check loss of a polynomial. */
  double loss(RowBlock rows, Polynomial fit, double tau);

  /**
   * Lists the rows within {@code margin} of the polynomial as near, and returns their number. Every
   * other row adds its weight, times tau or tau - 1, times t^m to {@code sums[m]} for m up to 3.
   * All rows add their weight to {@code sums[4]}.
   */
  int aggregate(RowBlock rows, Polynomial fit, double tau, double margin, double[] sums);
}
