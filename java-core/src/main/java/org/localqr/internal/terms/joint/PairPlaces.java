package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.data.Period;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Numbers;

/**
 * The grid on which the functions of a pair have their values: a node for each place of the first
 * predictor with each of the second. Between nodes, they are bilinear.
 */
public record PairPlaces(AxisPair axes, TermPlaces first, TermPlaces second) {
  /** The length of a function. As for a single predictor, the last place is that of two gaps. */
  public int size() {
    return (first.knots().length + 1) * (second.knots().length + 1);
  }

  /** Visits the nodes that make up the value of a function, each with its weight. */
  public void forNodesAt(double x1, double x2, ObjDoubleConsumer<Integer> visitor) {
    int stride = second.knots().length + 1;
    TermPlaces.Mix across = first.knotsAt(x1);
    TermPlaces.Mix along = second.knotsAt(x2);
    for (int a = across.from(); a < across.to(); a++) {
      for (int b = along.from(); b < along.to(); b++) {
        visitor.accept(a * stride + b, across.weight(a) * along.weight(b));
      }
    }
  }

  public double valueAt(double[] function, double x1, double x2) {
    double[] sum = new double[1];
    forNodesAt(x1, x2, (node, weight) -> sum[0] += weight * function[node]);
    return sum[0];
  }

  /** At a point that has all predictors. */
  public double valueAt(double[] function, double[] point) {
    return valueAt(function, point[axes.first()], point[axes.second()]);
  }

  /** A way through all nodes , to and fro along the first. */
  public List<double[]> path() {
    double[] along = first.all();
    List<double[]> path = new ArrayList<>();
    for (double x2 : second.all()) {
      boolean goesBack = path.size() / along.length % 2 == 1;
      IntStream.range(0, along.length)
          .forEach(i -> path.add(new double[] {along[goesBack ? along.length - 1 - i : i], x2}));
    }
    return path;
  }

  /** The derivative along any predictor. It is 0 for categories and gaps, and beyond the data. */
  public double slopeAt(double[] function, double[] point, int axis) {
    TermPlaces along = axis == axes.first() ? first : second;
    double[] knots = along.knots();
    double x = Period.wrap(point[axis], along.period());
    if (!axes.has(axis)
        || along.isCategory()
        || knots.length < 2
        || !(x >= knots[0] && x <= knots[knots.length - 1])) {
      return 0;
    }
    int above = Math.min(Numbers.firstAbove(knots, x), knots.length - 1);
    double[] moved = point.clone();
    moved[axis] = knots[above];
    double high = valueAt(function, moved);
    moved[axis] = knots[above - 1];
    return (high - valueAt(function, moved)) / (knots[above] - knots[above - 1]);
  }
}
