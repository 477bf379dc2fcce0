package org.localqr.internal.terms.joint;

/** A loss, as a {@link Sum} sees it: a quadratic one about the present values of the rows. */
public interface Scores {
  /** With the weight of each row: the curvature of its loss. */
  CrossProducts products();

  /** The variance of a working residual of weight 1. */
  double variance();

  /** For some values of the sum, each row's weight times its working residual. */
  double[] at(double[] values);
}
