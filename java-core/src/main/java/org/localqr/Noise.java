package org.localqr;

/** The noise under which critical values are simulated. */
public enum Noise {
  /** Asymmetric Laplace, the paper's choice and the default. */
  ALD,
  /** Standard normal. */
  NORMAL,
  /** Student's t with three degrees of freedom. */
  T3
}
