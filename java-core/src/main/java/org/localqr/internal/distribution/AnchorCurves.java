package org.localqr.internal.distribution;

import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/** The curves of some {@link Anchors}, in whatever form their estimator stores them. */
public interface AnchorCurves extends Sized {
  /** Writes the anchors at a point, which may cross, and then the scale of each tail. */
  void read(double[] point, double[] into);

  /** The slopes of a linear extrapolation, by anchor and predictor, below and above the data. */
  double[][][] endSlopes(Job job);

  /** The standard error that all anchors have at a point, because no row lies near it. */
  default double gapError(double[] point) {
    return 0;
  }

  /** The least scale of the lower tail at any point. */
  double leastScale();
}
