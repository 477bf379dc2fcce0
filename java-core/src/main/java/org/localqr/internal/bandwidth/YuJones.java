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

  /**
   * Converts the Gaussian bandwidth of the mean to a loss and a kernel. It grows with the fifth
   * root of the variance under normal noise, which for a quantile is tau (1 - tau) / φ(Φ⁻¹(tau))².
   */
  public static double bandwidth(double ofMean, LossFunction target, Kernel kernel) {
    double sparsity = 1 / Numbers.normalDensity(Numbers.normalQuantile(target.tau()));
    return ofMean
        * Math.pow(target.rowVariance(target.noiseScale(sparsity, 1)), 0.2)
        * Kernels.canonicalBandwidth(kernel)
        / Kernels.canonicalBandwidth(Kernel.GAUSSIAN);
  }
}
