package org.localqr;

/** How the weight of a point falls with its distance from the centre. All have K(0) = 1. */
public enum Kernel {
  /** 1 - u^2, the default. */
  EPANECHNIKOV,
  /** (1 - u^2)^2. */
  BIWEIGHT,
  /** (1 - |u|^3)^3. */
  TRICUBE,
  /** 1 - |u|. */
  TRIANGULAR,
  /** 1 for |u| &lt; 1. */
  UNIFORM,
  /** exp(-u^2 / 2): the bandwidth is the standard deviation. */
  GAUSSIAN
}
