package org.localqr.internal.geometry;

import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * Several predictors on a common scale: each is measured from its least value, in robust standard
 * deviations. A periodic one is measured from 0.
 */
public record Space(double[] lowest, double[] highest, double[] periods, double[] units)
    implements Region {
  /** The default points of a table: 50 by 50 for two predictors. */
  private static final int GRID_POINTS = 2500;

  /** About a step of the lattice. A shorter difference would show its facets. */
  private static final double SLOPE_STEP = 0.01;

  @Override
  public Interpolant interpolant(double[] knots, double[] values) {
    return interpolant(knots, values, false);
  }

  @Override
  public Interpolant linearInterpolant(double[] knots, double[] values) {
    return interpolant(knots, values, true);
  }

  @Override
  public void forNodesAt(
      double[] knots, double[] point, double multiple, ObjDoubleConsumer<Integer> visitor) {
    new Lattice(knots, new double[0], scaledPeriods()).forNodesAt(scaled(point), multiple, visitor);
  }

  private Interpolant interpolant(double[] knots, double[] values, boolean straight) {
    Lattice lattice = new Lattice(knots, values, scaledPeriods());
    return new Interpolant() {
      @Override
      public double value(double[] point) {
        return lattice.value(scaled(point));
      }

      @Override
      public double slope(double[] point, int axis) {
        return lattice.slope(scaled(point), axis, straight) / units[axis];
      }
    };
  }

  @Override
  public Tour tour(Points points) {
    return new Tour(points, i -> i);
  }

  @Override
  public double[] scaled(double[] point) {
    return Numbers.tabulate(
        units.length, axis -> (inside(point[axis], axis) - origin(axis)) / units[axis]);
  }

  public double[] unscaled(double[] place) {
    return Numbers.tabulate(units.length, axis -> origin(axis) + place[axis] * units[axis]);
  }

  private double origin(int axis) {
    return periods[axis] > 0 ? 0 : lowest[axis];
  }

  /** The space of the predictors that a projection keeps. */
  public Space of(Projection projection) {
    return new Space(
        projection.of(lowest),
        projection.of(highest),
        projection.of(periods),
        projection.of(units));
  }

  @Override
  public double[] scaledPeriods() {
    return Numbers.tabulate(units.length, axis -> periods[axis] / units[axis]);
  }

  @Override
  public Points grid() {
    int predictors = predictors();
    int side = (int) Math.round(Math.pow(GRID_POINTS, 1.0 / predictors));
    double[] axes =
        Numbers.joined(
            IntStream.range(0, predictors)
                .mapToObj(axis -> along(axis, side))
                .toArray(double[][]::new));
    return Points.of(
        (int) Math.pow(side, predictors), predictors, node -> Lattice.node(axes, predictors, node));
  }

  @Override
  public double slopeStep() {
    return SLOPE_STEP;
  }

  @Override
  public Points nodes(double[] knots) {
    int count = (int) Math.round(Math.pow((double) knots.length / predictors(), predictors()));
    return Points.of(
        count, predictors(), node -> unscaled(Lattice.node(knots, predictors(), node)));
  }

  /** A lattice is straight between its nodes already. */
  @Override
  public double[] subdivided(double[] knots) {
    return knots;
  }
}
