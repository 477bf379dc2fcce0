package org.localqr.internal.query;

import java.util.Arrays;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;

/** The values that the option "bounds" allows, or the slopes that a shape does. */
record Bounds(double lowest, double highest) {
  static final Bounds ALL = new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  static Bounds values(FitSpec spec) {
    double[] bounds = spec.get(Option.BOUNDS);
    return new Bounds(bounds[0], bounds[1]);
  }

  static Bounds slopes(FitSpec spec, int axis) {
    int sign = spec.shape().get(axis).slope();
    return new Bounds(
        sign > 0 ? 0 : Double.NEGATIVE_INFINITY, sign < 0 ? 0 : Double.POSITIVE_INFINITY);
  }

  double nearest(double value) {
    return Numbers.clamp(value, lowest, highest);
  }

  /** Cuts values and then derivatives, in place. A curve that is cut at a bound is flat there. */
  static void keepWithin(FitSpec spec, double[][] terms) {
    Bounds values = values(spec);
    boolean isBounded = spec.has(Option.BOUNDS);
    for (int i = 0; isBounded && i < terms[0].length; i++) {
      if (terms[0][i] < values.lowest || terms[0][i] > values.highest) {
        for (int m = 0; m < terms.length; m++) {
          terms[m][i] = m == 0 ? values.nearest(terms[0][i]) : 0;
        }
      }
    }
    // The stored curves have their shape, but rounding can tip a slope of zero.
    for (int m = 1; spec.has(Option.SHAPE) && m < terms.length; m++) {
      terms[m] = Arrays.stream(terms[m]).map(slopes(spec, m - 1)::nearest).toArray();
    }
  }
}
