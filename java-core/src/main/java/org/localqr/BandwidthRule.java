package org.localqr;

/** A rule that picks one bandwidth for the whole curve. */
public enum BandwidthRule {
  /** The rule of thumb of Yu and Jones (1998). */
  YU_JONES,
  /** The corrected Akaike criterion of Cai and Xu (2008). */
  CAI_XU
}
