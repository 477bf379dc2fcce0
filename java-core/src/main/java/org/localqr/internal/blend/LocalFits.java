package org.localqr.internal.blend;

import org.localqr.internal.window.Polynomial;

/** The polynomial fits of one degree in the windows of a tree, leaving out one fold. */
interface LocalFits {
  /** Whether a window has enough points to be chosen or to test others. */
  boolean usable(int node);

  /** The fit in a window. The caller does not change it. */
  Polynomial fit(int node);

  /**
   * The paper's statistic T: how much worse another polynomial does in a window than the window's
   * own fit, in units where it behaves like half a chi-squared variable.
   */
  double excess(int node, Polynomial other);
}
