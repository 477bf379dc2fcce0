package org.localqr;

/** What a curve does beyond the data. */
public enum Extrapolation {
  /** It keeps the value of the nearest end, with a warning. */
  CONSTANT,
  /** It goes on with the slope that it has near that end. */
  LINEAR
}
