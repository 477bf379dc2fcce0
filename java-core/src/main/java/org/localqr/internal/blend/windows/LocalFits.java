package org.localqr.internal.blend.windows;

/** The polynomial fits of one degree in the windows of a tree, leaving out one fold. */
public interface LocalFits {
  /** Whether a window has enough points to be chosen or to test others. */
  boolean usable(int node);

  /** The value of a window's fit at a point. */
  double value(int node, double[] point);

  /**
   * Adds a window's tapered fit and taper, times its votes, at those of the ascending cells that it
   * holds.
   */
  void addTo(int node, double votes, int[] cells, double[] sums, double[] totals);

  /**
   * The paper's statistic T: how much worse the fit of another window does in a window than the
   * window's own fit, in units where it behaves like half a chi-squared variable.
   */
  double excess(int node, int other);

  /** The value of a fit that lies flat on a point mass of the responses, or else NaN. */
  default double plateau(int node) {
    return Double.NaN;
  }
}
