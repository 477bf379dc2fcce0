package org.localqr.internal.paper;

import java.util.List;

/**
 * Compares the statistics T(l, k) of the {@link ConsistencyTest} with their limits. It gives the
 * answers of the plain formula, but is safe from rounding, and reads most windows only once. One
 * thread owns each.
 */
final class TestStatistics<F extends LocalFit<F>> {
  /** Fits that differ by less than this share of the loss are equal, and pass even a limit of 0. */
  private static final double ROUNDING = 1e-10;

  /**
   * A loss above this many noise scales comes from outliers, and hides the digits of the other
   * rows.
   */
  private static final double SWAMPED = 1e8;

  private final List<F> fits;

  /** L_l(θ_l). */
  private final double[] ownLosses;

  /** For each window l, an upper bound on T(l, k) at the latest step k. */
  private final double[] bounds;

  TestStatistics(List<F> fits) {
    this.fits = fits;
    ownLosses = new double[fits.size()];
    bounds = new double[fits.size()];
  }

  /**
   * Whether T(l, k) exceeds a limit. Unless l = k - 1, the same l must have been asked at step k -
   * 1.
   */
  boolean exceeds(int l, int k, double limit, double noiseScale) {
    F window = fits.get(l);
    if (l == k - 1) {
      ownLosses[l] = window.lossOf(window);
      bounds[l] = Double.POSITIVE_INFINITY;
    } else {
      // T(l, k) ≤ T(l, k - 1) + how far the loss can rise between the two fits.
      bounds[l] += window.largestRise(fits.get(k - 1), fits.get(k));
    }
    boolean isSwamped = ownLosses[l] > SWAMPED * noiseScale;
    double allowed = limit + ROUNDING * (isSwamped ? noiseScale : ownLosses[l] + noiseScale);
    if (bounds[l] <= allowed) {
      return false;
    }
    bounds[l] =
        isSwamped ? window.excessOf(fits.get(k)) : window.lossOf(fits.get(k)) - ownLosses[l];
    return bounds[l] > allowed;
  }
}
