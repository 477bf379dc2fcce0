package org.localqr;

/** What a confidence band promises to cover. */
public enum BandType {
  /** The true quantile at each point, taken alone. */
  POINTWISE,
  /** The whole true curve over the range of the data. */
  UNIFORM,
  /** A new y at each point. */
  PREDICTION
}
