package org.localqr.internal.blend.levels;

import java.util.Arrays;

/**
 * The order of some curves by their values at one place after another. Insertion sort keeps it, as
 * it barely changes from one place to the next.
 */
final class CurveOrder {
  private final int[] order;

  CurveOrder(int curves) {
    order = new int[curves];
    Arrays.setAll(order, curve -> curve);
  }

  /** The curves from the lowest to the highest, given their values at the next place. */
  int[] at(double[] values) {
    for (int i = 1; i < order.length; i++) {
      int curve = order[i];
      int place = i;
      for (; place > 0 && values[order[place - 1]] > values[curve]; place--) {
        order[place] = order[place - 1];
      }
      order[place] = curve;
    }
    return order;
  }

  double median(double[] values) {
    double lower = values[at(values)[(order.length - 1) / 2]];
    return lower + (values[order[order.length / 2]] - lower) / 2;
  }
}
