package org.localqr.internal.distribution;

import org.localqr.internal.estimate.Model;
import org.localqr.internal.estimate.TrainingRows;
import org.localqr.internal.options.FitSpec;

/** The curves of some {@link Anchors}. */
sealed interface AnchorCurves permits AdditiveAnchors, KnottedAnchors {
  /** Writes the anchors at a point, in ascending order, and then the scale of each tail. */
  void read(double[] point, double[] into);

  Model asModel(FitSpec spec, TrainingRows rows);

  long bytes();
}
