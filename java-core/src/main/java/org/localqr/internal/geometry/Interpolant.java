package org.localqr.internal.geometry;

/** A stored function of the predictors, in the units of the data. It is constant beyond them. */
public interface Interpolant {
  double value(double[] point);

  double slope(double[] point, int axis);
}
