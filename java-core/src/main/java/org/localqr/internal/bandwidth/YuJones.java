package org.localqr.internal.bandwidth;

import org.localqr.Kernel;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;

/**
 * The bandwidth of Yu and Jones (1998): the plug-in bandwidth of the mean, widened for the level.
 */
public final class YuJones {
  private YuJones() {}

  /** Converts the Gaussian bandwidth of the mean to a level and a kernel. */
  public static double bandwidth(double ofMean, LossFunction target, Kernel kernel) {
    double tau = target.tau();
    double inefficiency =
        tau * (1 - tau) / Numbers.square(Numbers.normalDensity(Numbers.normalQuantile(tau)));
    return ofMean
        * (target.isMean() ? 1 : Math.pow(inefficiency, 0.2))
        * Kernels.canonicalBandwidth(kernel)
        / Kernels.canonicalBandwidth(Kernel.GAUSSIAN);
  }
}
