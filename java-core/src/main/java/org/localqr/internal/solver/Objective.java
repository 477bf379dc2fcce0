package org.localqr.internal.solver;

/** What the local fits minimise. */
public enum Objective {
  CHECK,
  SQUARED
}
