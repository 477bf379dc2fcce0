package org.localqr.internal.geometry;

import java.util.Optional;
import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.Numbers;

/**
 * Where the predictors of a fit lie: along a {@link Line}, in a {@link Space}, or on {@link Axes}.
 */
public sealed interface Domain permits Axes, Region {
  /**
   * The share of the range in {@link #endStretch}: long enough to average out the noise at the end,
   * and short enough to be local.
   */
  double END_SHARE = 0.15;

  /** Small enough to stay between two knots of a curve, and large enough to keep ten digits. */
  double FINE_STEP = 1e-6;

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

  default boolean isCategory(int axis) {
    return false;
  }

  /**
   * Values that span one predictor, each once: its categories, or at most {@code count} numbers.
   */
  default double[] spanning(int axis, int count) {
    return Numbers.thinned(along(axis, count), 0);
  }

  /**
   * The points of a query that gives none. Empty if a grid over all predictors would be too large.
   */
  default Optional<Points> defaultPoints() {
    return Optional.empty();
  }

  /** The robust standard deviation of each predictor, where windows are measured in them. */
  default double[] units() {
    return new double[0];
  }

  /** The step, as a share of the range, of a finite difference that stands for a slope. */
  default double slopeStep() {
    return FINE_STEP;
  }

  /**
   * The length of the outer stretch from which an end's slope is read: that at the very end is
   * mostly noise.
   */
  default double endStretch(int axis) {
    return END_SHARE * (highest()[axis] - lowest()[axis]);
  }
}
