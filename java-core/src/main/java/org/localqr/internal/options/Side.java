package org.localqr.internal.options;

/** Which tail lies beyond a level. */
public enum Side {
  NEARER,
  LOWER,
  UPPER;

  public boolean isUpper(double tau) {
    return this == UPPER || (this == NEARER && tau >= 0.5);
  }
}
