package org.localqr.internal.blend.levels;

import java.util.function.IntToDoubleFunction;
import org.localqr.internal.numeric.Numbers;

/**
 * Cuts candidate curves to near their weighted trimmed mean, so that one with little weight cannot
 * pull the mixture by being absurdly far off.
 */
final class Winsorising {
  /**
   * The trimmed mean keeps this central share of the weight. Unlike a median, it moves smoothly.
   */
  private static final double MIDDLE = 0.3;

  private Winsorising() {}

  /** The curves, each cut to within a reach of their weighted middle at every bin. */
  static double[][] winsorised(double[][] curves, double[][] weights, IntToDoubleFunction reach) {
    double[][] winsorised = new double[curves.length][curves[0].length];
    CurveOrder ranking = new CurveOrder(curves.length);
    double[] values = new double[curves.length];
    for (int bin = 0; bin < curves[0].length; bin++) {
      for (int curve = 0; curve < curves.length; curve++) {
        values[curve] = curves[curve][bin];
      }
      double middle = middle(ranking.at(values), values, weights, bin);
      double most = reach.applyAsDouble(bin);
      for (int curve = 0; curve < curves.length; curve++) {
        winsorised[curve][bin] = Numbers.clamp(values[curve], middle - most, middle + most);
      }
    }
    return winsorised;
  }

  private static double middle(int[] order, double[] values, double[][] weights, int bin) {
    double below = 0;
    double sum = 0;
    for (int curve : order) {
      double from = Math.max(below, (1 - MIDDLE) / 2);
      below += weights[curve][bin];
      sum += Math.max(0, Math.min(below, (1 + MIDDLE) / 2) - from) * values[curve];
    }
    return sum / MIDDLE;
  }
}
