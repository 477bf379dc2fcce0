package org.localqr.internal.terms;

/** One plain shape within a term, whose size {@link Trends} sets together with all others. */
final class Trend {
  final Term term;

  /** At the bins, with a mean of 0 and a variance of 1. */
  final double[] shape;

  double size;

  /** The share of its estimate that the size keeps. */
  double kept;

  Trend(Term term, double[] shape) {
    this.term = term;
    this.shape = shape;
  }
}
