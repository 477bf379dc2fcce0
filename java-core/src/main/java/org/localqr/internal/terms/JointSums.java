package org.localqr.internal.terms;

import java.util.stream.Stream;
import org.localqr.internal.geometry.JointInterpolant;

/** Reads all levels of some {@link SumCurves} at once, as a {@link JointInterpolant} does. */
public final class JointSums {
  private final SumCurves curves;
  private final JointInterpolant[] interpolants;
  private final double[] scales;

  public JointSums(SumCurves curves, double[] scales) {
    this.curves = curves;
    this.scales = scales;
    interpolants = new JointInterpolant[curves.parts.size()];
    for (int axis = 0; axis < interpolants.length; axis++) {
      SumCurves.Part part = curves.parts.get(axis);
      double[][] functions =
          Stream.concat(part.terms().stream(), Stream.of(part.logSpread()))
              .toArray(double[][]::new);
      interpolants[axis] = new JointInterpolant(curves.axes.line(axis), part.knots(), functions);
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
    for (int axis = 0; axis < interpolants.length; axis++) {
      place[0] = curves.axes.onLine(point[axis], axis);
      interpolants[axis].read(place, terms);
      for (int k = 0; k <= levels; k++) {
        into[k] += terms[k];
      }
    }
    double spread = curves.limited(into[levels]);
    for (int k = 0; k < levels; k++) {
      into[k] += totals.multiples()[k] * spread;
    }
    into[levels] = scales[0] * spread;
    into[levels + 1] = scales[1] * spread;
  }

  public double leastScale() {
    return scales[0] * curves.limited(Double.NEGATIVE_INFINITY);
  }
}
