package org.localqr.internal.paper;

import java.util.List;

/**
 * The consistency check of section 2.4, a local likelihood ratio test (Polzehl and Spokoiny 2006).
 * With L_l the loss in window l and θ_k the fit in window k, step k is accepted if
 *
 * <pre>T(l, k) = L_l(θ_k) - L_l(θ_l) ≤ z_l s(x)   for all l &lt; k.</pre>
 *
 * <p>That is the paper's rule, with the loss in place of the negative log-likelihood, and with the
 * noise scale s(x). The paper has s = 1, which makes the result depend on the units of y.
 */
final class ConsistencyTest<F extends LocalFit<F>> {
  private final double[] criticalValues;
  private final TestStatistics<F> statistics;

  ConsistencyTest(List<F> fits, double[] criticalValues) {
    this.criticalValues = criticalValues;
    statistics = new TestStatistics<>(fits);
  }

  /** Steps must be tested in order, from 1, and each once its fit is solved. */
  boolean accepts(int k, double noiseScale) {
    for (int l = 0; l < k; l++) {
      if (statistics.exceeds(l, k, criticalValues[l] * noiseScale, noiseScale)) {
        return false;
      }
    }
    return true;
  }
}
