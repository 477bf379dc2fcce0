package org.localqr.internal.blend.windows;

import java.util.function.Consumer;
import org.localqr.internal.data.Numbers;

/**
 * Where a level lies inside a point mass, exact fits are flat at its value. A mean with other fits
 * would only come close, so where enough of them agree, the mean takes that value.
 */
public final class Plateaus {
  /** The pull starts where this share of the weight agrees, and is whole at the next. */
  private static final double SOME = 0.2;

  private static final double ENOUGH = 0.5;

  /** Receives the value of a flat fit, and its weight at a cell. */
  public interface Visitor {
    void visit(int cell, double value, double weight);
  }

  private Plateaus() {}

  /** Pulls a curve, in place, to the nearest value that its flat fits have at each cell. */
  public static void settle(double[] curve, Consumer<Visitor> flatFits, double[] totalWeights) {
    double[] nearest = Numbers.tabulate(curve.length, cell -> Double.POSITIVE_INFINITY);
    flatFits.accept(
        (cell, value, weight) -> {
          if (Math.abs(value - curve[cell]) < Math.abs(nearest[cell] - curve[cell])) {
            nearest[cell] = value;
          }
        });
    double[] agreeing = new double[curve.length];
    flatFits.accept((cell, value, weight) -> agreeing[cell] += value == nearest[cell] ? weight : 0);
    for (int cell = 0; cell < curve.length; cell++) {
      double pull = (agreeing[cell] / totalWeights[cell] - SOME) / (ENOUGH - SOME);
      if (pull > 0) {
        curve[cell] =
            pull >= 1 ? nearest[cell] : curve[cell] + pull * (nearest[cell] - curve[cell]);
      }
    }
  }
}
