package org.localqr.internal.inference;

import java.util.List;

/**
 * The {@link Uncertainty} of all levels of a model together: that of any linear combination of
 * their values and slopes. Contrasts are computed from this.
 */
public interface JointUncertainty {
  /**
   * A multiple of one level at a point.
   *
   * @param axis the predictor along which its slope is meant, or {@link #VALUE}
   */
  record Reading(int level, double[] point, int axis, double multiple) {
    public static final int VALUE = -1;
  }

  /** Of the sum of some readings. */
  ReferenceEstimate of(List<Reading> readings);
}
