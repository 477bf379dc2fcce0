package org.localqr.internal.options;

/** How the smoothness of a curve is chosen. */
public enum Strategy {
  BLEND,
  POINTWISE,
  SMOOTHED,
  FIXED
}
