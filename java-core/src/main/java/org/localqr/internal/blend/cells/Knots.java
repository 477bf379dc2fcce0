package org.localqr.internal.blend.cells;

import java.util.function.ToDoubleFunction;

/** The places at which a blend is stored. */
public interface Knots {
  /** The knots of a curve, or the axes of a lattice. */
  double[] positions();

  /** A cell at or near a point. */
  int cellOf(double[] point);

  /** A curve at the knots, from its values at the cells. */
  double[] extend(double[] values);

  /** The same for a quantity that must not be extrapolated. */
  double[] hold(double[] values);

  /** The curve at any point, from its values at the cells. */
  ToDoubleFunction<double[]> interpolating(double[] values);
}
