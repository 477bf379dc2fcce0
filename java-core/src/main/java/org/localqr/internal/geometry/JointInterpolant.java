package org.localqr.internal.geometry;

import java.util.Arrays;
import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.IntervalIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * Several functions on the same knots, which one search reads together. They are straight between
 * the knots, so they keep their order everywhere. Jumps and periods are as in a {@link Curve}.
 */
public final class JointInterpolant {
  private final Region domain;
  private final double[][] axes;
  private final IntervalIndex[] intervals;
  private final double[] periods;
  private final int side;

  private final double[][] atNodes;

  public JointInterpolant(Region domain, double[] knots, double[][] functions) {
    this.domain = domain;
    periods = domain.scaledPeriods();
    side = knots.length / periods.length;
    axes = new double[periods.length][];
    Arrays.setAll(axes, axis -> Arrays.copyOfRange(knots, axis * side, (axis + 1) * side));
    intervals =
        Arrays.stream(axes)
            .map(axis -> new IntervalIndex(axis, axis[0], axis[side - 1]))
            .toArray(IntervalIndex[]::new);
    atNodes = new double[functions[0].length][];
    Arrays.setAll(atNodes, node -> Numbers.tabulate(functions.length, k -> functions[k][node]));
  }

  /** Writes the value of each function at a point. */
  public void read(double[] point, double[] into) {
    if (periods.length > 1 || periods[0] > 0) {
      Arrays.fill(into, 0);
      along(periods.length - 1, domain.scaled(point), 0, 1, into);
      return;
    }
    int i = intervals[0].of(point[0]);
    double share = shareOf(axes[0], i, point[0]);
    double[] start = atNodes[i];
    double[] end = atNodes[Math.min(i + 1, side - 1)];
    for (int k = 0; k < into.length; k++) {
      into[k] = start[k] + share * (end[k] - start[k]);
    }
  }

  private double shareOf(double[] knots, int i, double x) {
    double end = knots[Math.min(i + 1, side - 1)];
    return x >= end ? 1 : x <= knots[i] ? 0 : (x - knots[i]) / (end - knots[i]);
  }

  private void along(int axis, double[] place, int outer, double weight, double[] sums) {
    double period = periods[axis];
    double x = Period.wrap(place[axis], period);
    double offset = x < period / 2 ? x : x - period;
    double share = period == 0 ? 1 : Period.seamShare(offset / period);
    if (share > 0) {
      between(axis, offset, place, outer, weight * share, sums);
    }
    if (share < 1) {
      between(axis, offset + period, place, outer, weight * (1 - share), sums);
    }
  }

  private void between(
      int axis, double x, double[] place, int outer, double weight, double[] sums) {
    int i = intervals[axis].of(x);
    double share = shareOf(axes[axis], i, x);
    int next = Math.min(1, side - 1);
    int node = outer * side + i;
    if (axis > 0) {
      along(axis - 1, place, node, weight * (1 - share), sums);
      along(axis - 1, place, node + next, weight * share, sums);
      return;
    }
    double[] start = atNodes[node];
    double[] end = atNodes[node + next];
    for (int k = 0; k < sums.length; k++) {
      sums[k] += weight * (start[k] + share * (end[k] - start[k]));
    }
  }
}
