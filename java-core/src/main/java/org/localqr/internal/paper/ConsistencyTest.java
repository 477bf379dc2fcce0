package org.localqr.internal.paper;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.local.PathStep;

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
  private final List<F> fits;
  private final TestStatistics<F> statistics;

  ConsistencyTest(List<F> fits, double[] criticalValues) {
    this.fits = fits;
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

  /** Of the tests of step k, the one that fails by most or passes by least. */
  PathStep.Test closest(int k, double noiseScale) {
    return IntStream.range(0, k)
        .mapToObj(
            l ->
                new PathStep.Test(
                    Math.max(0, fits.get(l).excessOf(fits.get(k))), criticalValues[l], noiseScale))
        .max(
            Comparator.comparingDouble(
                test -> test.statistic() - test.criticalValue() * noiseScale))
        .orElseThrow();
  }
}
