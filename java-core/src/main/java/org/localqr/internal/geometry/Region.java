package org.localqr.internal.geometry;

import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjDoubleConsumer;

/** A domain in which windows are laid and functions are stored over all predictors at once. */
public sealed interface Region extends Domain permits Line, Space {
  /** The function with these values at the knots of a curve, or at the nodes of a lattice. */
  Interpolant interpolant(double[] knots, double[] values);

  /**
   * Visits the values that make up a {@link #linearInterpolant} at a point, each with its weight
   * times a multiple. The seam of a period does not fade.
   */
  void forNodesAt(
      double[] knots, double[] point, double multiple, ObjDoubleConsumer<Integer> visitor);

  /**
   * An interpolant that is straight between the knots, and with the slopes of those straight
   * pieces.
   */
  Interpolant linearInterpolant(double[] knots, double[] values);

  /** The places whose exact fits answer for some points, in an order that is quick to solve. */
  Tour tour(Points points);

  /** A stop of a tour, in the coordinates of the windows. */
  double[] scaled(double[] stop);

  /** The points that span the data when none are given. */
  Points grid();

  @Override
  default Optional<Points> defaultPoints() {
    return Optional.of(grid());
  }

  /** The periods in the coordinates of the windows. */
  double[] scaledPeriods();

  /** Where the values at some knots lie, in the units of the data. */
  Points nodes(double[] knots);

  /**
   * The same knots and more, so that straight pieces between them follow an {@link #interpolant}
   * closely.
   */
  double[] subdivided(double[] knots);

  /** The stops of a tour, and the number of the stop that answers for each point. */
  record Tour(Points stops, IntUnaryOperator stopOf) {}
}
