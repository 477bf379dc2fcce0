package org.localqr.internal.local.solver;

import org.localqr.internal.local.Window;

/** A run of a window's rows, short enough that its weights stay in the first-level cache. */
public final class RowBlock {
  public static final int CAPACITY = 1024;

  final double[] weights = new double[CAPACITY];

  /**
   * The offsets of the rows that an aggregation found near its fit, and as much scratch space
   * again.
   */
  final int[] near = new int[2 * CAPACITY];

  double[] x = {};
  double[] y = {};
  int from;
  int length;

  /** Moves to the rows of a window from this one on, and weighs them. */
  public RowBlock cover(Window window, int firstRow, Loops loops) {
    x = window.sample().x();
    y = window.sample().y();
    from = firstRow;
    length = Math.min(CAPACITY, window.to() - from);
    loops.weigh(window, this);
    return this;
  }
}
