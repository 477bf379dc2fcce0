package org.localqr.internal.solver;

import org.localqr.internal.data.SortedRows;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/** The passes over a window's rows, where nearly all the time on large data goes. */
public interface Loops {
  /** The most rows that one call handles, so that its weights stay in the first-level cache. */
  int BLOCK = 1024;

  /** Writes the weights of {@code length} rows, from row {@code from}, to {@code weights}. */
  void weigh(Window window, int from, int length, double[] weights);

  /** The weighted check loss of a polynomial on those rows. */
  double loss(
      SortedRows sample, int from, int length, double[] weights, Polynomial fit, double tau);

  /**
   * Lists in {@code near} the offsets of the rows within {@code margin} of the polynomial, and
   * returns their number. Every other row adds its weight, times tau or tau - 1, times t^m to
   * {@code sums[m]} for m up to 3. All rows add their weight to {@code sums[4]}. {@code near} has
   * room for two blocks: the second is scratch space.
   */
  int fold(
      SortedRows sample,
      int from,
      int length,
      double[] weights,
      Polynomial fit,
      double tau,
      double margin,
      double[] sums,
      int[] near);
}
