package org.localqr.internal.inference.tests;

import java.util.List;
import org.localqr.internal.geometry.AxisPair;

/**
 * A model at its own rows, and what it would be there if a term were simpler. All is in the units
 * of y.
 */
public interface FittedEffects {
  /** The pairs that are terms of their own, after one term for each predictor. */
  List<AxisPair> pairs();

  /** Whether a predictor's term holds all its interactions too, as in a surface. */
  boolean areJoint();

  /** The size of the noise at each row, up to a factor. */
  double[] spreads();

  /**
   * How much a level moves at each row when a term does, up to a factor. It is 1 without a link.
   */
  double[] gains();

  double[] level(int level);

  /** With a term replaced by a constant, or by the nearest line. */
  double[] restricted(int level, int term, boolean isLine);
}
