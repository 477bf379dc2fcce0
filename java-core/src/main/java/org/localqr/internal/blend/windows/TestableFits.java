package org.localqr.internal.blend.windows;

/** Fits in the windows of a tree that can be tested against each other. */
public interface TestableFits extends WindowModels {
  /** Whether a window has enough points to be chosen or to test others. */
  boolean usable(int node);

  /** The value of a window's fit at a point. */
  double value(int node, double[] point);

  /**
   * The paper's statistic T: how much worse the fit of another window does in a window than the
   * window's own fit, in units where it behaves like half a chi-squared variable.
   */
  double excess(int node, int other);
}
