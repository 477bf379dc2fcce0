package org.localqr;

/** What is known of a curve along a predictor. A direction and a bend can be combined. */
public enum Shape {
  /** It never falls. */
  INCREASING,
  /** It never rises. */
  DECREASING,
  /** Its slope never falls. */
  CONVEX,
  /** Its slope never rises. */
  CONCAVE
}
