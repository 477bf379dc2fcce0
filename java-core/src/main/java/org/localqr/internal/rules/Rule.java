package org.localqr.internal.rules;

/** A rule that picks one bandwidth for a whole curve. */
public enum Rule {
  YU_JONES,
  CAI_XU
}
