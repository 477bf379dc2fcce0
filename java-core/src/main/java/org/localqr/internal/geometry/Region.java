package org.localqr.internal.geometry;

import java.util.function.IntUnaryOperator;

/** A domain in which windows are laid and functions are stored over all predictors at once. */
public sealed interface Region extends Domain permits Line, Space {
  /** The function with these values at the knots of a curve, or at the nodes of a lattice. */
  Interpolant field(double[] knots, double[] values);

  /** The same, but straight between the knots, and with the slopes of those straight pieces. */
  Interpolant straightField(double[] knots, double[] values);

  /** The places whose exact fits answer for some points, in an order that is quick to solve. */
  Tour tour(Points points);

  /** A stop of a tour, in the coordinates of the windows. */
  double[] scaled(double[] stop);

  /** The points that span the data when none are given. */
  Points grid();

  /** The stops of a tour, and the number of the stop that answers for each point. */
  record Tour(Points stops, IntUnaryOperator stopOf) {}
}
