package org.localqr.internal.terms;

/**
 * What the rows ask of a sum: each a Newton step from its present value, of known precision. The
 * steps shrink as the terms take them.
 */
record Steps(double[] sizes, double[] precisions) {
  /** Fixed, so that sums do not depend on the threads. */
  static final int ROWS_PER_TASK = 1 << 15;

  Steps(int rows) {
    this(new double[rows], new double[rows]);
  }

  int rows() {
    return sizes.length;
  }
}
