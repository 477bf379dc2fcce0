package org.localqr.internal.calibration;

/** The noise under which critical values are simulated. */
public enum NoiseLaw {
  ALD,
  NORMAL,
  T3
}
