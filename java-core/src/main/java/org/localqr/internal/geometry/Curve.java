package org.localqr.internal.geometry;

import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.IntervalIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * A function given by its values at knots, and a monotone cubic between them (Fritsch and Carlson
 * 1980). A knot that appears twice is a jump. Beyond the knots the function is constant.
 *
 * <p>With a period, the knots reach past both ends of one period, and the two copies of the curve
 * fade into each other around the seam.
 */
public final class Curve implements Interpolant {

  private final double[] knots;
  private final double[] values;
  private final double period;

  /** The slope at the start and at the end of each interval, times its length. */
  private final double[] leaving;

  private final double[] arriving;
  private final IntervalIndex index;

  public Curve(double[] knots, double[] values, double period) {
    this.knots = knots;
    this.values = values;
    this.period = period;
    index = new IntervalIndex(knots, knots[0], knots[knots.length - 1]);
    leaving = new double[knots.length];
    arriving = new double[knots.length];
    for (int i = 0; i + 1 < knots.length; i++) {
      double rise = values[i + 1] - values[i];
      double low = Math.min(0, 3 * rise);
      double high = Math.max(0, 3 * rise);
      double start = riseTowards(i, i - 1);
      double end = riseTowards(i, i + 1);
      // With no neighbour on one side, the interval is the parabola set by the other.
      leaving[i] =
          Numbers.clamp(
              !Double.isNaN(start) ? start : Double.isNaN(end) ? rise : 2 * rise - end, low, high);
      arriving[i] =
          Numbers.clamp(
              !Double.isNaN(end) ? end : Double.isNaN(start) ? rise : 2 * rise - start, low, high);
    }
  }

  Curve straightened() {
    for (int i = 0; i + 1 < knots.length; i++) {
      leaving[i] = arriving[i] = values[i + 1] - values[i];
    }
    return this;
  }

  /** The slope, times interval i's length, of the parabola through it and a neighbour; or NaN. */
  private double riseTowards(int i, int neighbour) {
    if (neighbour < 0
        || neighbour + 1 >= knots.length
        || knots[neighbour + 1] == knots[neighbour]) {
      return Double.NaN;
    }
    double own = knots[i + 1] - knots[i];
    double other = knots[neighbour + 1] - knots[neighbour];
    double otherRise = (values[neighbour + 1] - values[neighbour]) * (own / other);
    return ((values[i + 1] - values[i]) * other + otherRise * own) / (own + other);
  }

  public double value(double x) {
    return derivative(x, 0);
  }

  public double slope(double x) {
    return derivative(x, 1);
  }

  @Override
  public double value(double[] point) {
    return derivative(point[0], 0);
  }

  @Override
  public double slope(double[] point, int axis) {
    return derivative(point[0], 1);
  }

  /** The value (order 0) or the slope (order 1). */
  private double derivative(double point, int order) {
    if (period == 0) {
      return unwrapped(point, order);
    }
    double x = Period.wrap(point, period);
    double offset = x < period / 2 ? x : x - period;
    if (Math.abs(offset) >= Period.FADE * period) {
      return unwrapped(x, order);
    }
    double u = offset / (2 * Period.FADE * period) + 0.5;
    double share = Period.seamShare(offset / period);
    double mixed = Period.faded(share, unwrapped(offset, order), unwrapped(offset + period, order));
    double gap = order == 0 ? 0 : unwrapped(offset, 0) - unwrapped(offset + period, 0);
    return mixed + gap * 3 * u * (1 - u) / (Period.FADE * period);
  }

  private double unwrapped(double x, int order) {
    int last = knots.length - 1;
    if (x < knots[0] || x > knots[last] || knots[0] == knots[last]) {
      return order > 0 ? 0 : values[x < knots[0] ? 0 : last];
    }
    int i = index.of(x);
    double length = knots[i + 1] - knots[i];
    if (length == 0) {
      return order > 0 ? 0 : values[i + 1];
    }
    double t = (x - knots[i]) / length;
    double rise = values[i + 1] - values[i];
    double square = 3 * rise - 2 * leaving[i] - arriving[i];
    double cube = leaving[i] + arriving[i] - 2 * rise;
    return order == 0
        ? values[i] + t * (leaving[i] + t * (square + t * cube))
        : (leaving[i] + t * (2 * square + 3 * t * cube)) / length;
  }
}
