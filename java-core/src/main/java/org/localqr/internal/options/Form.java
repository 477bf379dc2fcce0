package org.localqr.internal.options;

/** One word of the option "shape". */
public enum Form {
  INCREASING,
  DECREASING,
  CONVEX,
  CONCAVE
}
