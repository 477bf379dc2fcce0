package org.localqr.internal.options;

/** What a confidence band promises to cover. */
public enum Coverage {
  POINTWISE,
  UNIFORM
}
