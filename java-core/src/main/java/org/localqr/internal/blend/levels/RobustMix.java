package org.localqr.internal.blend.levels;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;

/** Keeps a curve with little weight from pulling a mean by being absurdly far off. */
final class RobustMix {
  /** The middle is the mean of this share of the weight. Unlike a median, it moves smoothly. */
  private static final double MIDDLE = 0.3;

  private RobustMix() {}

  /** The curves, each cut to within a reach of their weighted middle at every cell. */
  static double[][] reined(double[][] curves, double[][] weights, IntToDoubleFunction reach) {
    double[][] reined = new double[curves.length][curves[0].length];
    int[] order = IntStream.range(0, curves.length).toArray();
    for (int cell = 0; cell < curves[0].length; cell++) {
      sort(order, curves, cell);
      double middle = middle(order, curves, weights, cell);
      double most = reach.applyAsDouble(cell);
      for (int curve = 0; curve < curves.length; curve++) {
        reined[curve][cell] = Numbers.clamp(curves[curve][cell], middle - most, middle + most);
      }
    }
    return reined;
  }

  /** By insertion, as the order barely changes from one cell to the next. */
  private static void sort(int[] order, double[][] curves, int cell) {
    for (int i = 1; i < order.length; i++) {
      int curve = order[i];
      int place = i;
      for (; place > 0 && curves[order[place - 1]][cell] > curves[curve][cell]; place--) {
        order[place] = order[place - 1];
      }
      order[place] = curve;
    }
  }

  private static double middle(int[] order, double[][] curves, double[][] weights, int cell) {
    double below = 0;
    double sum = 0;
    for (int curve : order) {
      double from = Math.max(below, (1 - MIDDLE) / 2);
      below += weights[curve][cell];
      sum += Math.max(0, Math.min(below, (1 + MIDDLE) / 2) - from) * curves[curve][cell];
    }
    return sum / MIDDLE;
  }
}
