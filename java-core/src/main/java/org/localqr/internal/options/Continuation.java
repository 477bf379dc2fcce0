package org.localqr.internal.options;

/** What a curve does beyond the data. */
public enum Continuation {
  CONSTANT,
  LINEAR
}
