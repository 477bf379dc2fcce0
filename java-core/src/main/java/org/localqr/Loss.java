package org.localqr;

/** What the local fits minimise. */
public enum Loss {
  /** The check loss, which gives quantiles: the default. */
  CHECK,
  /** Squared error, which gives the mean. */
  SQUARED
}
