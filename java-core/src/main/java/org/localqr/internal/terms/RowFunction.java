package org.localqr.internal.terms;

/** Something about one row that depends on the value of a sum there. */
interface RowFunction {
  double of(int row, double value);
}
