package org.localqr.internal.geometry;

import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;
import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.Numbers;

/**
 * A function of several predictors, given on a grid and multilinear between its nodes. Around the
 * seam of a periodic axis its two copies fade into each other, as in a {@link Curve}.
 *
 * @param axes the ascending positions along each axis, equally many for all, one axis after the
 *     other
 * @param values at the nodes, with the first axis running fastest
 */
public record Lattice(double[] axes, double[] values, double[] periods) {
  private int side() {
    return axes.length / periods.length;
  }

  /** The position of a node. */
  public static double[] node(double[] axes, int predictors, int index) {
    int side = axes.length / predictors;
    double[] point = new double[predictors];
    for (int axis = 0, rest = index; axis < predictors; axis++, rest /= side) {
      point[axis] = axes[axis * side + rest % side];
    }
    return point;
  }

  /** The value at a point whose periodic coordinates are wrapped. */
  public double value(double[] point) {
    int[] steps = new int[periods.length];
    double[] shares = new double[periods.length];
    return from(periods.length - 1, point, steps, shares);
  }

  /** Finds the cell along this axis and the earlier ones: two cells, around a seam. */
  private double from(int axis, double[] point, int[] steps, double[] shares) {
    if (axis < 0) {
      return inCell(steps.length - 1, 0, side(), steps, shares);
    }
    double x = point[axis];
    double period = periods[axis];
    double offset = x < period / 2 ? x : x - period;
    double share = period == 0 ? 1 : Period.seamShare(offset / period);
    if (share == 0 || share == 1) {
      return at(axis, x, point, steps, shares);
    }
    return Period.faded(
        share,
        at(axis, offset, point, steps, shares),
        at(axis, offset + period, point, steps, shares));
  }

  private double at(int axis, double x, double[] point, int[] steps, double[] shares) {
    steps[axis] = step(axis, x);
    shares[axis] = share(axis, steps[axis], x);
    return from(axis - 1, point, steps, shares);
  }

  private double inCell(int axis, int outer, int side, int[] steps, double[] shares) {
    int node = outer * side + steps[axis];
    double first = axis == 0 ? values[node] : inCell(axis - 1, node, side, steps, shares);
    double second = axis == 0 ? values[node + 1] : inCell(axis - 1, node + 1, side, steps, shares);
    return first + shares[axis] * (second - first);
  }

  /** The slope along an axis, over the width of about two steps of the grid, or just of its own. */
  public double slope(double[] point, int axis, boolean ofOwnStep) {
    int start = axis * side();
    int step = start + step(axis, point[axis]);
    double reach = axes[step + 1] - axes[step];
    double[] low = point.clone();
    double[] high = point.clone();
    low[axis] = ofOwnStep ? axes[step] : Math.max(point[axis] - reach, axes[start]);
    high[axis] =
        ofOwnStep ? axes[step + 1] : Math.min(point[axis] + reach, axes[start + side() - 1]);
    double run = high[axis] - low[axis];
    low[axis] = Period.wrap(low[axis], periods[axis]);
    high[axis] = Period.wrap(high[axis], periods[axis]);
    return (value(high) - value(low)) / run;
  }

  /** Visits the corners of a point's cell, each with its weight times a multiple. */
  void forNodesAt(double[] point, double multiple, ObjDoubleConsumer<Integer> visitor) {
    forNodes(periods.length - 1, point, 0, multiple, visitor);
  }

  private void forNodes(
      int axis, double[] point, int outer, double weight, ObjDoubleConsumer<Integer> visitor) {
    if (axis < 0) {
      visitor.accept(outer, weight);
      return;
    }
    int step = step(axis, point[axis]);
    double share = share(axis, step, point[axis]);
    forNodes(axis - 1, point, outer * side() + step, weight * (1 - share), visitor);
    forNodes(axis - 1, point, outer * side() + step + 1, weight * share, visitor);
  }

  private double share(int axis, int step, double x) {
    double low = axes[axis * side() + step];
    return Numbers.clamp((x - low) / (axes[axis * side() + step + 1] - low), 0, 1);
  }

  private int step(int axis, double x) {
    int start = axis * side();
    int found = Arrays.binarySearch(axes, start + 1, start + side() - 1, x);
    return (found < 0 ? -found - 2 : found) - start;
  }
}
