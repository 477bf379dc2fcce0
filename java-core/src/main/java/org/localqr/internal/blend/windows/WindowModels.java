package org.localqr.internal.blend.windows;

/** Polynomials of one degree, each a model of its window in a tree. */
public interface WindowModels {
  /**
   * Adds a window's tapered fit and taper, times its votes, at those of the ascending bins that it
   * holds.
   */
  void addTo(int node, double votes, int[] bins, double[] sums, double[] totals);

  /** The value of a fit that lies flat on a point mass of the responses, or else NaN. */
  default double atom(int node) {
    return Double.NaN;
  }

  /** The tapered sum of squares between a window's fit and a curve, whose bins have precisions. */
  double misfit(int node, double[] curve, double[] precision);
}
