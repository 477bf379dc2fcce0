package org.localqr.internal.pointwise;

import org.localqr.internal.data.SortedRows;
import org.localqr.internal.solver.Target;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Window;

/**
 * What all local fits of one curve share.
 *
 * @param sample unrolled, if there is a period
 * @param period 0 for none
 */
public record LocalProblem(
    SortedRows sample, Target target, int degree, KernelShape kernel, double period) {
  public Window window() {
    return new Window(sample, kernel, period);
  }
}
