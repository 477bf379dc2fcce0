package org.localqr.internal.shape;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.model.options.ShapeSigns;
import org.localqr.internal.numeric.Numbers;

/**
 * The shape along one predictor, for values at the knots of a curve or the nodes of a lattice.
 *
 * @param places of the knots along it, from 0 to 1
 * @param stride how far apart its neighbouring knots lie among the values
 */
record ShapedAxis(ShapeSigns signs, double[] places, int stride) {
  /** A fault of less than this share of the values is rounding. */
  private static final double ROUNDING = 1e-14;

  /** Whether a stretch is flat is judged over this share of the knots. */
  private static final double FLAT_SHARE = 0.15;

  /** It looks flat if it rises by less than about this many standard errors there. */
  private static final double FLAT_ERRORS = 2;

  /** The penalty on a rise in a flat stretch, in standard errors over the whole line. */
  private static final double FLAT_PULL = 0.03;

  /** The penalty is averaged over 1 / PULL_SMOOTHING of the stretch in which flatness is judged. */
  private static final int PULL_SMOOTHING = 3;

  static ShapedAxis of(ShapeSigns signs, double[] knots, int axis, int predictors) {
    int side = knots.length / predictors;
    double first = knots[axis * side];
    double range = knots[(axis + 1) * side - 1] - first;
    return new ShapedAxis(
        signs,
        Numbers.tabulate(side, i -> (knots[axis * side + i] - first) / range),
        (int) Math.round(Math.pow(side, axis)));
  }

  /** All rows that count may share one x. */
  boolean hasLength() {
    return places[places.length - 1] == 1;
  }

  private int[] startsOfLines(double[] values) {
    return IntStream.range(0, values.length).filter(node -> step(node) == 0).toArray();
  }

  private int step(int node) {
    return node / stride % places.length;
  }

  private double[] line(double[] values, int start, int sign) {
    return Numbers.tabulate(places.length, i -> sign * values[start + i * stride]);
  }

  private void put(double[] values, int start, int sign, double[] line) {
    for (int i = 0; i < line.length; i++) {
      values[start + i * stride] = sign * line[i] + 0.0;
    }
  }

  /**
   * A projection removes the false falls in a flat stretch, and keeps the false rises. This puts a
   * total-variation penalty on those, weighted as in the adaptive lasso (Zou 2006). A point mass
   * keeps its value.
   */
  void flatten(double[] values, double[] weights, double error) {
    if (signs.slope() == 0 || signs.curvature() != 0 || error == 0) {
      return;
    }
    int last = places.length - 1;
    int reach = (int) Math.ceil(FLAT_SHARE * last / 2);
    for (int start : startsOfLines(values)) {
      double[] free = line(values, start, signs.slope());
      double[] ofLine = line(weights, start, 1);
      double[] rising = IsotonicRegression.nearest(free, ofLine);
      double[] totals = new double[last + 1];
      for (int i = 0; i < last; i++) {
        int from = Math.max(0, i + 1 - reach);
        int to = Math.min(last, i + reach);
        double rise = (rising[to] - rising[from]) / (to - from) * FLAT_SHARE * last;
        totals[i + 1] = totals[i] + Math.exp(-Numbers.square(rise / error / FLAT_ERRORS));
      }
      double[] pulled = free.clone();
      for (int i = 0; i < last; i++) {
        // Uneven knots make the flatness jitter, which would show as small steps.
        int from = Math.max(0, i - reach / PULL_SMOOTHING);
        int to = Math.min(last, i + 1 + reach / PULL_SMOOTHING);
        double pull = FLAT_PULL * last * error * (totals[to] - totals[from]) / (to - from);
        pulled[i] += pull / ofLine[i];
        pulled[i + 1] -= pull / ofLine[i + 1];
      }
      double[] flatter = IsotonicRegression.nearest(pulled, ofLine);
      for (int i = 0; i < last; i++) {
        if (free[i] == free[i + 1]) {
          flatter[i] = flatter[i + 1] = free[i];
        }
      }
      put(values, start, signs.slope(), flatter);
    }
  }

  /** Moves each line to the nearest of the shape. Making a convex line monotone keeps it convex. */
  void project(double[] values, double[] weights) {
    for (int start : startsOfLines(values)) {
      double[] ofLine = line(weights, start, 1);
      double[] bent = line(values, start, signs.curvature());
      if (missingBend(bent) > 0) {
        put(values, start, signs.curvature(), ConvexRegression.nearest(places, bent, ofLine));
      }
      if (signs.slope() != 0) {
        put(
            values,
            start,
            signs.slope(),
            IsotonicRegression.nearest(line(values, start, signs.slope()), ofLine));
      }
    }
  }

  /**
   * Adds just enough of a parabola and of a line for the shape to hold exactly. They are the same
   * for all lines, so no shape along another predictor is touched.
   */
  void complete(double[] values) {
    double bend = 0;
    double slope = 0;
    for (int start : startsOfLines(values)) {
      bend = Math.max(bend, missingBend(line(values, start, signs.curvature())));
      slope = Math.max(slope, missingSlope(line(values, start, signs.slope())));
    }
    // With its vertex at this end, the parabola slopes the right way too.
    double vertex = (1 - signs.slope() * signs.curvature()) / 2.0;
    for (int node = 0; node < values.length; node++) {
      double place = places[step(node)];
      values[node] +=
          signs.curvature() * bend * (Numbers.square(place - vertex) - Numbers.square(0.5 - vertex))
              + signs.slope() * slope * (place - 0.5);
    }
  }

  /** The multiple of a square that would make a line convex. */
  private double missingBend(double[] line) {
    double rounding = ROUNDING * Arrays.stream(line).map(Math::abs).max().orElseThrow();
    double most = 0;
    for (int i = 1; i + 1 < line.length; i++) {
      double fault = ConvexRegression.aboveChord(places, line, i);
      if (fault > rounding) {
        most = Math.max(most, fault / (places[i] - places[i - 1]) / (places[i + 1] - places[i]));
      }
    }
    return most;
  }

  private double missingSlope(double[] line) {
    double most = 0;
    for (int i = 1; i < line.length; i++) {
      if (line[i - 1] - line[i] > ROUNDING * Math.abs(line[i])) {
        most = Math.max(most, (line[i - 1] - line[i]) / (places[i] - places[i - 1]));
      }
    }
    return most;
  }
}
