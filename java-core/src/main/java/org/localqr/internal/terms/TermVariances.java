package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.numeric.Numbers;

/** The variance of a {@link Sum}, or of one of its terms, at any point. */
final class TermVariances {
  private final Axes axes;
  private final Curve[] variances;

  /** For each trend: its axis, its shape, and its covariances with all. */
  private final int[] axisOf;

  private final Curve[] shapes;
  private final double[][] covariances;

  final long bytes;

  TermVariances(Sum sum, Axes axes, List<TermKnots> knots) {
    this.axes = axes;
    variances = new Curve[knots.size()];
    Arrays.setAll(
        variances,
        axis ->
            axes.line(axis)
                .interpolant(
                    knots.get(axis).positions(),
                    knots.get(axis).hold().apply(sum.terms.get(axis).variances())));
    List<Trend> trends = sum.trends.all;
    axisOf = trends.stream().mapToInt(trend -> sum.terms.indexOf(trend.term)).toArray();
    shapes = new Curve[trends.size()];
    covariances = new double[trends.size()][];
    for (int j = 0; j < shapes.length; j++) {
      int first = j;
      TermKnots own = knots.get(axisOf[j]);
      shapes[j] =
          axes.line(axisOf[j])
              .interpolant(own.positions(), own.extend().apply(trends.get(j).shape));
      covariances[j] = Numbers.tabulate(shapes.length, k -> sum.trends.covariance(first, k));
    }
    bytes = knots.stream().mapToLong(own -> 180L * own.positions().length).sum();
  }

  double ofTerm(int axis, double x) {
    return variances[axis].value(axes.onLine(x, axis))
        + ofTrends(
            Numbers.tabulate(shapes.length, j -> axisOf[j] == axis ? shapes[j].value(x) : 0));
  }

  double at(double[] point) {
    double variance =
        ofTrends(Numbers.tabulate(shapes.length, j -> shapes[j].value(point[axisOf[j]])));
    for (int axis = 0; axis < point.length; axis++) {
      variance += variances[axis].value(axes.onLine(point[axis], axis));
    }
    return variance;
  }

  private double ofTrends(double[] values) {
    double variance = 0;
    for (int j = 0; j < values.length; j++) {
      variance += values[j] == 0 ? 0 : values[j] * Numbers.dot(covariances[j], values);
    }
    return Math.max(0, variance);
  }
}
