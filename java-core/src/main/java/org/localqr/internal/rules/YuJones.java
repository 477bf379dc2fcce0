package org.localqr.internal.rules;

import org.localqr.internal.data.Numbers;
import org.localqr.internal.solver.Target;
import org.localqr.internal.window.KernelShape;

/**
 * The bandwidth of Yu and Jones (1998): the plug-in bandwidth of the mean, widened for the level.
 */
public final class YuJones {
  private YuJones() {}

  /** Converts the Gaussian bandwidth of the mean to a level and a kernel. */
  public static double bandwidth(double ofMean, Target target, KernelShape kernel) {
    double tau = target.tau();
    double inefficiency =
        tau * (1 - tau) / Numbers.square(Numbers.normalDensity(Numbers.normalQuantile(tau)));
    return ofMean
        * (target.isMean() ? 1 : Math.pow(inefficiency, 0.2))
        * kernel.canonicalBandwidth()
        / KernelShape.GAUSSIAN.canonicalBandwidth();
  }
}
