package org.localqr;

/** The scale on which the terms of an additive model add up. Results stay in the units of y. */
public enum Link {
  /** The one of the others that predicts held-out rows better. */
  AUTO,
  /** Effects add to y. */
  IDENTITY,
  /** Effects multiply y, which must not be negative. */
  LOG
}
