package org.localqr.internal.pointwise;

import org.localqr.Kernel;
import org.localqr.internal.data.Sample;
import org.localqr.internal.solver.Target;
import org.localqr.internal.window.Window;

/**
 * What all local fits of one curve share.
 *
 * @param sample unrolled, if there is a period
 * @param period 0 for none
 */
public record LocalProblem(Sample sample, Target target, int degree, Kernel kernel, double period) {
  public Window window() {
    return new Window(sample, kernel, period);
  }
}
