package org.localqr.internal.geometry;

import java.util.function.IntUnaryOperator;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;

/** Where the predictors of a fit lie: along a {@link Line}, or in a {@link Space} of several. */
public sealed interface Domain permits Line, Space {
  double[] lowest();

  double[] highest();

  /** One for each predictor, and 0 for none. */
  double[] periods();

  /** The function with these values at the knots of a curve, or at the nodes of a lattice. */
  Field field(double[] knots, double[] values);

  /** The same, but straight between the knots, and with the slopes of those straight pieces. */
  Field straightField(double[] knots, double[] values);

  /** The places whose exact fits answer for some points, in an order that is quick to solve. */
  Tour tour(Points points);

  /** A stop of a tour, in the coordinates of the windows. */
  double[] scaled(double[] stop);

  /** The points that span the data when none are given. */
  Points grid();

  /** The stops of a tour, and the number of the stop that answers for each point. */
  record Tour(Points stops, IntUnaryOperator stopOf) {}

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
