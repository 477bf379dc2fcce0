package org.localqr.internal.distribution;

import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.model.estimators.TrainingRows;
import org.localqr.internal.model.options.FitSpec;

/** The curves of some {@link Anchors}. */
sealed interface AnchorCurves permits AdditiveAnchors, BlendAnchors {
  /** Writes the anchors at a point, in ascending order, and then the scale of each tail. */
  void read(double[] point, double[] into);

  Model asModel(FitSpec spec, TrainingRows rows);

  long bytes();
}
