package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.stream.Stream;
import org.localqr.internal.geometry.JointInterpolant;
import org.localqr.internal.numeric.Numbers;

/**
 * Reads all levels of some {@link SumCurves} at once and in order, as a {@link JointInterpolant}
 * does.
 */
public final class JointSums {
  private final SumCurves curves;
  private final JointInterpolant[] sheaves;
  private final double[] scales;

  /** Two levels stay this share of a spread apart, so that centiles can tell them apart. */
  private static final double APART = 1e-6;

  public JointSums(SumCurves curves, double[] scales) {
    this.curves = curves;
    this.scales = scales;
    sheaves = new JointInterpolant[curves.parts.size()];
    for (int axis = 0; axis < sheaves.length; axis++) {
      SumCurves.Part part = curves.parts.get(axis);
      double[][] functions =
          Stream.concat(part.terms().stream(), Stream.of(part.logSpread()))
              .toArray(double[][]::new);
      sheaves[axis] = new JointInterpolant(curves.axes.line(axis), part.knots(), functions);
    }
  }

  /** Writes the levels, and then the scale of each tail. */
  public void read(double[] point, double[] into) {
    SumCurves.Totals totals = curves.totals;
    int levels = totals.constants().length;
    System.arraycopy(totals.constants(), 0, into, 0, levels);
    into[levels] = 0;
    double[] place = new double[1];
    double[] terms = new double[levels + 1];
    for (int axis = 0; axis < sheaves.length; axis++) {
      place[0] = curves.axes.onLine(point[axis], axis);
      sheaves[axis].read(place, terms);
      for (int k = 0; k <= levels; k++) {
        into[k] += terms[k];
      }
    }
    double spread = curves.limited(into[levels]);
    for (int k = 0; k < levels; k++) {
      into[k] += totals.multiples()[k] * spread;
    }
    Arrays.sort(into, 0, levels);
    double gap = APART * scales[0] * spread;
    for (int k = 0; k < levels; k++) {
      double[] range = totals.range();
      into[k] =
          Numbers.clamp(
              into[k],
              Math.min(range[0] + k * gap, range[1]),
              Math.max(range[0], range[1] - (levels - 1 - k) * gap));
    }
    into[levels] = scales[0] * spread;
    into[levels + 1] = scales[1] * spread;
  }
}
