package org.localqr.internal.geometry;

import java.util.Arrays;

/**
 * Several predictors, each on its own.
 *
 * @param categories for each predictor, the ascending numbers of the categories that the rows have;
 *     none for a numeric one
 */
public record Axes(double[] lowest, double[] highest, double[] periods, double[][] categories)
    implements Domain {
  /** The number of the average category, which answers for any that the rows lack. */
  public static final double AVERAGE = -1;

  @Override
  public boolean isCategory(int axis) {
    return categories[axis].length > 0;
  }

  @Override
  public double inside(double value, int axis) {
    if (Double.isNaN(value)) {
      return value;
    }
    if (!isCategory(axis)) {
      return Domain.super.inside(value, axis);
    }
    return Arrays.binarySearch(categories[axis], value + 0.0) >= 0 ? value : AVERAGE;
  }

  @Override
  public boolean isBeyond(double value, int axis) {
    return !isCategory(axis) && Domain.super.isBeyond(value, axis);
  }

  /** Where the functions of one predictor are stored. Those of categories have a knot for each. */
  public Line line(int axis) {
    return new Line(
        new double[] {lowest[axis]}, new double[] {highest[axis]}, new double[] {periods[axis]});
  }

  /** The place on that line that answers for a value. */
  public double onLine(double value, int axis) {
    return isCategory(axis) ? inside(value, axis) : value;
  }

  @Override
  public double[] spanning(int axis, int count) {
    return isCategory(axis) ? categories[axis] : Domain.super.spanning(axis, count);
  }
}
