package org.localqr.internal.blend.windows;

import java.util.function.Consumer;
import org.localqr.internal.numeric.Numbers;

/**
 * Where a level lies inside an atom of y, exact fits are flat at its value. An average with other
 * fits would only come close, so where enough of them agree, the average snaps to that value.
 */
public final class AtomSnapping {
  /** The pull starts where this share of the weight agrees, so that the curve stays continuous. */
  private static final double SOME = 0.2;

  /** It is complete where half of the weight agrees. */
  private static final double ENOUGH = 0.5;

  /** Receives the value of a flat fit, and its weight at a bin. */
  public interface Visitor {
    void visit(int bin, double value, double weight);
  }

  private AtomSnapping() {}

  /** Pulls a curve, in place, to the nearest value that its flat fits have at each bin. */
  public static void settle(double[] curve, Consumer<Visitor> flatFits, double[] totalWeights) {
    double[] nearest = Numbers.tabulate(curve.length, bin -> Double.POSITIVE_INFINITY);
    flatFits.accept(
        (bin, value, weight) -> {
          if (Math.abs(value - curve[bin]) < Math.abs(nearest[bin] - curve[bin])) {
            nearest[bin] = value;
          }
        });
    double[] agreeing = new double[curve.length];
    flatFits.accept((bin, value, weight) -> agreeing[bin] += value == nearest[bin] ? weight : 0);
    for (int bin = 0; bin < curve.length; bin++) {
      double pull = (agreeing[bin] / totalWeights[bin] - SOME) / (ENOUGH - SOME);
      if (pull > 0) {
        curve[bin] = pull >= 1 ? nearest[bin] : curve[bin] + pull * (nearest[bin] - curve[bin]);
      }
    }
  }
}
