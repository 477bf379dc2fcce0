package org.localqr.internal.model.options;

/** How each series is rescaled before its tail dependence is measured. */
public enum Rescaling {
  /** To mean 0 and standard deviation 1. */
  STANDARD,
  /** To normal scores, which leaves only the dependence. */
  NORMAL
}
