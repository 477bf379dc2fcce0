package org.localqr.internal.shape;

import java.util.Arrays;

/**
 * The nearest increasing sequence in weighted least squares, by pooling adjacent violators (Ayer
 * and others 1955).
 */
final class IsotonicRegression {
  private IsotonicRegression() {}

  static double[] nearest(double[] values, double[] weights) {
    double[] means = new double[values.length];
    double[] masses = new double[values.length];
    int[] starts = new int[values.length + 1];
    int pools = 0;
    for (int i = 0; i < values.length; i++) {
      means[pools] = values[i];
      masses[pools] = weights[i];
      starts[pools++] = i;
      for (; pools > 1 && means[pools - 2] > means[pools - 1]; pools--) {
        masses[pools - 2] += masses[pools - 1];
        means[pools - 2] +=
            (means[pools - 1] - means[pools - 2]) * (masses[pools - 1] / masses[pools - 2]);
      }
    }
    starts[pools] = values.length;
    double[] pooled = new double[values.length];
    for (int pool = 0; pool < pools; pool++) {
      Arrays.fill(pooled, starts[pool], starts[pool + 1], means[pool]);
    }
    return pooled;
  }
}
