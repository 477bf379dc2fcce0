package org.localqr;

/** What a fit does with a row that lacks a predictor. */
public enum Missing {
  /** Leaves the row out, and counts it. */
  DROP,
  /** Takes the gap as a value of its own, in fitting and in queries. */
  KEEP
}
