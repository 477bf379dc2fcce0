package org.localqr.internal.blend.bins;

import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Lattice;
import org.localqr.internal.numeric.Numbers;

/**
 * The error of a {@link Lattice} between its nodes. Along each axis, a chord over a step h lies
 * f''h²/12 above a function f on average. With many rows and few nodes, that exceeds the noise.
 *
 * @param axes as in a lattice, with at least three nodes each
 */
record Chords(double[] axes, int predictors) {
  /** Around its mean, that error has this share of the mean as its standard deviation: 1/√5. */
  private static final double SCATTER = 0.447;

  /** Moves the nodes, so that the chords are right on average wherever the function is smooth. */
  double[] balanced(double[] values) {
    double[] moved = values.clone();
    for (int axis = 0; axis < predictors; axis++) {
      Numbers.addMultiple(moved, -1, steady(excesses(values, axis), axis));
    }
    return moved;
  }

  /** For each axis, the size of the error that {@link #balanced} leaves around each node. */
  List<double[]> errors(double[] values) {
    return IntStream.range(0, predictors)
        .mapToObj(
            axis -> {
              double[] errors = excesses(values, axis);
              Numbers.addMultiple(errors, SCATTER - 1, steady(errors, axis));
              return errors;
            })
        .toList();
  }

  private int side() {
    return axes.length / predictors;
  }

  private int stride(int axis) {
    return (int) Math.round(Math.pow(side(), axis));
  }

  /** The mean error of the chords at each node. An end takes that of its neighbour. */
  private double[] excesses(double[] values, int axis) {
    int side = side();
    int stride = stride(axis);
    double[] excesses = new double[values.length];
    for (int node = 0; node < values.length; node++) {
      int step = node / stride % side;
      int inner = Math.max(1, Math.min(step, side - 2));
      int middle = node + (inner - step) * stride;
      int at = axis * side + inner;
      double before = (axes[at] - axes[at - 1]) / (axes[at + 1] - axes[at - 1]);
      double chord =
          before * (values[middle + stride] - values[middle])
              + (1 - before) * (values[middle - stride] - values[middle]);
      excesses[node] = chord / 6;
    }
    return excesses;
  }

  /**
   * The part that a node shares with both its neighbours: the minmod limiter (Roe 1986). So an edge
   * gets no overshoot, and a flat stretch stays exactly flat.
   */
  private double[] steady(double[] excesses, int axis) {
    int side = side();
    int stride = stride(axis);
    double[] steady = new double[excesses.length];
    for (int node = 0; node < steady.length; node++) {
      int step = node / stride % side;
      int middle = node + (Math.max(2, Math.min(step, side - 3)) - step) * stride;
      steady[node] =
          side < 5
              ? 0
              : minmod(
                  minmod(excesses[middle - stride], excesses[middle + stride]), excesses[middle]);
    }
    return steady;
  }

  private static double minmod(double first, double second) {
    return first > 0 != second > 0 ? 0 : Math.abs(first) < Math.abs(second) ? first : second;
  }
}
