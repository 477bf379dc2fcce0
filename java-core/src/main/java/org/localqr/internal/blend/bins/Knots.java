package org.localqr.internal.blend.bins;

import java.util.function.ToDoubleFunction;
import org.localqr.internal.numeric.Draws;

/** The places at which a blend is stored. */
public interface Knots {
  /** The knots of a curve, or the axes of a lattice. */
  double[] positions();

  /** A bin at or near a point. */
  int binOf(double[] point);

  /** A curve at the knots, from its values at the bins. */
  double[] extend(double[] values);

  /**
   * Adds to the errors at the knots those of interpolating between some values there. The knots of
   * a curve are too close to have any.
   */
  default Draws withInterpolation(Draws errors, double[] atKnots) {
    return errors;
  }

  /** The same as {@link #extend}, for a quantity that must not be extrapolated. */
  double[] hold(double[] values);

  /** The curve at any point, from its values at the bins. */
  ToDoubleFunction<double[]> interpolating(double[] values);
}
