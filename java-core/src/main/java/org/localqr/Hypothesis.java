package org.localqr;

/** What a test takes to be true. */
public enum Hypothesis {
  /** A term has no effect. */
  FLAT,
  /** It is a straight line, in the units of y. */
  LINEAR,
  /** It is the same at all fitted levels. */
  PARALLEL,
  /** All groups have the same levels. */
  EQUAL
}
