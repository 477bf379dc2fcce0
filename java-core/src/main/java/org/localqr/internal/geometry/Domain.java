package org.localqr.internal.geometry;

import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.Numbers;

/**
 * Where the predictors of a fit lie: along a {@link Line}, in a {@link Space}, or on {@link Axes}.
 */
public sealed interface Domain permits Axes, Region {
  double[] lowest();

  double[] highest();

  /** One for each predictor, and 0 for none. */
  double[] periods();

  default int predictors() {
    return periods().length;
  }

  /** The coordinate whose fit answers for a given one: wrapped, or moved into the range. */
  default double inside(double value, int axis) {
    return periods()[axis] > 0
        ? Period.wrap(value, periods()[axis])
        : Numbers.clamp(value, lowest()[axis], highest()[axis]);
  }

  default boolean isBeyond(double value, int axis) {
    // The end of a grid that was computed from the range may overshoot it by rounding.
    double slack = 1e-12 * (highest()[axis] - lowest()[axis]);
    return periods()[axis] == 0
        && (value < lowest()[axis] - slack || value > highest()[axis] + slack);
  }

  /** Evenly spaced values over the range, or the period, of one predictor. */
  default double[] along(int axis, int count) {
    return periods()[axis] > 0
        ? Numbers.grid(0, periods()[axis], count)
        : Numbers.grid(lowest()[axis], highest()[axis], count);
  }
}
