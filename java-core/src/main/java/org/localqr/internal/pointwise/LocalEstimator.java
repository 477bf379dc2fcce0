package org.localqr.internal.pointwise;

import org.localqr.internal.window.Polynomial;

/** An exact local fit at any point. One thread owns each, and is fastest on neighbouring points. */
public interface LocalEstimator {
  /** Receives one step of the path at a point. */
  interface StepVisitor {
    void visit(int step, double bandwidth, Polynomial fit, boolean selected);
  }

  /** The fit at a point, valid until the next call. */
  Polynomial fitAt(double x);

  /** The bandwidth of the last fit. */
  double bandwidth();

  /** Visits the fit at every bandwidth that the method considers at a point. */
  default void trace(double x, StepVisitor visitor) {
    Polynomial fit = fitAt(x);
    visitor.visit(0, bandwidth(), fit, true);
  }
}
