package org.localqr.internal.pointwise;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The paper's procedure: climb the ladder while each fit is consistent with all narrower windows,
 * and keep the last fit accepted.
 */
public final class Climb<F extends Rung<F>> {
  /** Fits that differ only by rounding must pass even a critical value of 0. */
  private static final double ROUNDING = 1e-10;

  private final List<F> rungs;
  private final double[] criticalValues;
  private final double[] losses;

  /** For each window, an upper bound on its statistic T against the latest fit. */
  private final double[] bounds;

  public Climb(double[] criticalValues, Supplier<F> newRung) {
    this.criticalValues = criticalValues;
    rungs = Stream.generate(newRung).limit(criticalValues.length + 1L).toList();
    losses = new double[rungs.size()];
    bounds = new double[rungs.size()];
  }

  public F rung(int k) {
    return rungs.get(k);
  }

  /**
   * Returns the selected step. {@code place} moves a rung's window to the point, and the noise
   * scale is in the units of the weighted loss.
   */
  public int select(IntConsumer place, double scale) {
    fit(place, 0);
    for (int k = 1; k < rungs.size(); k++) {
      losses[k - 1] = rung(k - 1).lossOf(rung(k - 1));
      fit(place, k);
      if (!consistent(k, scale)) {
        return k - 1;
      }
    }
    return rungs.size() - 1;
  }

  /** As {@link #select}, and goes on to fit the steps past the rejection. */
  public int selectAndFitAll(IntConsumer place, double scale) {
    int selected = select(place, scale);
    for (int k = selected + 2; k < rungs.size(); k++) {
      fit(place, k);
    }
    return selected;
  }

  private void fit(IntConsumer place, int k) {
    place.accept(k);
    rung(k).solve(k == 0 ? null : rung(k - 1));
  }

  private boolean consistent(int k, double scale) {
    for (int l = 0; l < k; l++) {
      double allowed = criticalValues[l] * scale + ROUNDING * (losses[l] + scale);
      bounds[l] =
          l == k - 1
              ? Double.POSITIVE_INFINITY
              : bounds[l] + rung(l).largestRise(rung(k - 1), rung(k));
      if (!(bounds[l] <= allowed)) {
        bounds[l] = rung(l).lossOf(rung(k)) - losses[l];
        if (bounds[l] > allowed) {
          return false;
        }
      }
    }
    return true;
  }
}
