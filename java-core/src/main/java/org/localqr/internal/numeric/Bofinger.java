package org.localqr.internal.numeric;

/** The bandwidth over which a sparsity is read, at the rate of Bofinger (1975). */
public final class Bofinger {
  private static final double REACH = 1.6;

  private Bofinger() {}

  /** In normal scores, to each side of a level. */
  public static double reach(double rows) {
    return REACH * Math.pow(rows, -0.2);
  }
}
