package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.localqr.internal.geometry.JointInterpolant;
import org.localqr.internal.numeric.Numbers;

/**
 * Reads all anchors of a {@link SumProcess} at once, as a {@link JointInterpolant} does. They are
 * on the latent scale of the point masses, with the link undone.
 */
public final class JointSums {
  private final SumProcess process;
  private final SumCurves curves;
  private final JointInterpolant[] interpolants;

  /** For each predictor, the anchors' terms and that of the spread at a gap. */
  private final double[][] atGaps;

  public JointSums(SumProcess process) {
    this.process = process;
    curves = process.anchors();
    interpolants = new JointInterpolant[curves.parts.size()];
    atGaps = new double[interpolants.length][];
    for (int axis = 0; axis < interpolants.length; axis++) {
      SumCurves.Part part = curves.parts.get(axis);
      int size = part.knots().length;
      List<double[]> functions =
          Stream.concat(part.terms().stream(), Stream.of(part.spreadTerm())).toList();
      atGaps[axis] = functions.stream().mapToDouble(function -> function[size]).toArray();
      interpolants[axis] =
          new JointInterpolant(
              curves.axes.line(axis),
              part.knots(),
              functions.stream()
                  .map(function -> Arrays.copyOf(function, size))
                  .toArray(double[][]::new));
    }
  }

  /** Writes the anchors, and then the scale of each tail. */
  public void read(double[] point, double[] into) {
    SumCurves.Totals totals = curves.totals;
    int levels = totals.constants().length;
    System.arraycopy(totals.constants(), 0, into, 0, levels);
    into[levels] = 0;
    double[] place = new double[1];
    double[] terms = new double[levels + 1];
    for (int axis = 0; axis < interpolants.length; axis++) {
      place[0] = curves.axes.onLine(point[axis], axis);
      if (Double.isNaN(place[0])) {
        Numbers.addMultiple(into, 1, atGaps[axis]);
      } else {
        interpolants[axis].read(place, terms);
        Numbers.addMultiple(into, 1, terms);
      }
    }
    for (SumCurves.Pair pair : curves.pairs) {
      pair.grid()
          .forNodesAt(
              point[pair.grid().axes().first()],
              point[pair.grid().axes().second()],
              (node, weight) -> {
                for (int k = 0; k < levels; k++) {
                  into[k] += weight * pair.terms().get(k)[node];
                }
                into[levels] += weight * pair.spreadTerm()[node];
              });
    }
    double spread = curves.spread(into[levels]);
    double variance = curves.variance(point);
    Response response = curves.response;
    double[] starts = {into[0], into[levels - 1]};
    double middle = totals.middle() * spread;
    for (int k = 0; k < levels; k++) {
      into[k] += curves.fan(k, spread, variance);
    }
    Remainder remainder = process.remainder();
    if (remainder != null) {
      remainder.new Reader().complete(point, into);
    }
    // Each tail stretches as the distance from the median to its outermost anchor does.
    for (int side = 0; side < 2; side++) {
      double median =
          remainder == null
              ? starts[side] + middle
              : (into[(levels - 1) / 2] + into[levels / 2]) / 2;
      double reach = into[side * (levels - 1)] - median;
      double stretch = response.isLog ? Math.exp(median) * Math.expm1(reach) : reach;
      into[levels + side] = Math.max(leastScale(), process.tailScales()[side] * Math.abs(stretch));
    }
    for (int k = 0; k < levels; k++) {
      into[k] = response.anchor(into[k]);
    }
  }

  public double leastScale() {
    return process.leastScale();
  }
}
