package org.localqr.internal.geometry;

import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;
import org.localqr.internal.numeric.Numbers;

/** One predictor, in its own units. */
public record Line(double[] lowest, double[] highest, double[] periods) implements Region {
  /** The default points of a table: enough to draw a smooth curve. */
  private static final int GRID_POINTS = 200;

  /** With about this many knots, a broken line is as smooth as a cubic to the eye. */
  private static final int LEAST_KNOTS = 512;

  public double period() {
    return periods[0];
  }

  @Override
  public Curve interpolant(double[] knots, double[] values) {
    return new Curve(knots, values, period());
  }

  @Override
  public Curve linearInterpolant(double[] knots, double[] values) {
    return interpolant(knots, values).straightened();
  }

  @Override
  public void forNodesAt(
      double[] knots, double[] point, double multiple, ObjDoubleConsumer<Integer> visitor) {
    double x = inside(point[0], 0);
    int above = Math.min(Numbers.firstAbove(knots, x), knots.length - 1);
    int below = Math.max(0, above - 1);
    double along =
        knots[above] > knots[below]
            ? Numbers.clamp((x - knots[below]) / (knots[above] - knots[below]), 0, 1)
            : 1;
    visitor.accept(below, multiple * (1 - along));
    visitor.accept(above, multiple * along);
  }

  /** Ascending and each once, so that every fit starts from its neighbour. */
  @Override
  public Tour tour(Points points) {
    double[] x = points.columns()[0];
    double[] sorted = Numbers.tabulate(x.length, i -> inside(x[i], 0));
    Arrays.sort(sorted);
    double[] stops = Numbers.thinned(sorted, 0);
    return new Tour(new Points(stops), i -> Numbers.firstAtLeast(stops, inside(x[i], 0)));
  }

  @Override
  public double[] scaled(double[] stop) {
    return stop;
  }

  @Override
  public Points grid() {
    return new Points(along(0, period() > 0 || highest[0] > lowest[0] ? GRID_POINTS : 1));
  }

  @Override
  public double[] scaledPeriods() {
    return periods;
  }

  @Override
  public Points nodes(double[] knots) {
    return new Points(knots.clone());
  }

  @Override
  public double[] subdivided(double[] knots) {
    int parts = Math.max(1, LEAST_KNOTS / knots.length);
    return Numbers.tabulate(
        (knots.length - 1) * parts + 1,
        i ->
            i % parts == 0
                ? knots[i / parts]
                : knots[i / parts]
                    + (knots[i / parts + 1] - knots[i / parts]) * (i % parts) / parts);
  }
}
