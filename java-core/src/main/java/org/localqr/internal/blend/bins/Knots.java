package org.localqr.internal.blend.bins;

import java.util.function.ToDoubleFunction;

/** The places at which a blend is stored. */
public interface Knots {
  /** The knots of a curve, or the axes of a lattice. */
  double[] positions();

  /** A bin at or near a point. */
  int binOf(double[] point);

  /** A curve at the knots, from its values at the bins. */
  double[] extend(double[] values);

  /** The same for a quantity that must not be extrapolated. */
  double[] hold(double[] values);

  /** The curve at any point, from its values at the bins. */
  ToDoubleFunction<double[]> interpolating(double[] values);
}
