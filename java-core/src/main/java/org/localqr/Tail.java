package org.localqr;

/** The tail whose mean a shortfall is. */
public enum Tail {
  /** The lower one for a level below one half, and else the upper one. */
  NEARER,
  /** The values below the level. */
  LOWER,
  /** The values above the level. */
  UPPER
}
