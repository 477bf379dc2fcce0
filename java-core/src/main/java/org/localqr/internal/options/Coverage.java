package org.localqr.internal.options;

/** What a band promises to cover. */
public enum Coverage {
  POINTWISE,
  UNIFORM,
  PREDICTION
}
