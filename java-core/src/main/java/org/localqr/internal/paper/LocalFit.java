package org.localqr.internal.paper;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.run.Job;

/**
 * The local estimate θ_k(x) of section 2.3 in one window of the ladder, as the consistency test
 * sees it.
 *
 * @param <F> the kind of fit, which it is compared with
 */
public interface LocalFit<F> {
  /** Moves to a place, with exactly this bandwidth. */
  void place(double[] center, double bandwidth);

  /** The same, but widened as {@link BandwidthLadder#place} says. */
  void placeWidened(double[] center, double wanted, boolean automatic, Job job);

  double bandwidth();

  /** The value of the fit at the centre, or a derivative of it along one predictor. */
  double derivative(int order, int axis);

  /** Fits the window where it now lies. The fit of a narrower window may serve as a warm start. */
  void solve(@Nullable F narrower);

  /** The loss, in this window, of a fit at the same point. */
  double lossOf(F other);

  /**
   * How much more that is than the loss of this fit, found row by row: slowly, but to all digits.
   */
  double excessOf(F other);

  /** A cheap bound on how much more the loss of {@code after} is than that of {@code before}. */
  default double largestRise(F before, F after) {
    return Double.POSITIVE_INFINITY;
  }
}
