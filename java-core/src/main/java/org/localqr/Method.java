package org.localqr;

/** How the smoothness of the curve is chosen. */
public enum Method {
  /** A weighted mean of many adaptive local fits: the default, and the most accurate. */
  BLEND,
  /** The paper's procedure: the widest consistent window at each point. */
  POINTWISE,
  /** The paper's refit at the smoothed sequence of pointwise bandwidths. */
  SMOOTHED,
  /** One bandwidth everywhere. */
  FIXED
}
