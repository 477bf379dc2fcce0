package org.localqr;

/** Which interactions a model of terms looks for. */
public enum InteractionSearch {
  /** Pairs, and a remainder of any order, where held-out rows show them. */
  AUTO,
  /** Pairs alone, so that the terms tell the whole story. */
  PAIRS,
  /** None: a plain sum. */
  NONE
}
