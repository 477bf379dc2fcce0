package org.localqr.internal.numeric;

import java.util.Arrays;

/** Order statistics without a whole sort, by Hoare's selection. */
public final class Quickselect {
  /** A range this short is sorted. */
  private static final int SHORT = 32;

  /** So is one that is left after this many rounds, which bounds the worst case. */
  private static final int MOST_ROUNDS = 40;

  private Quickselect() {}

  /** Rearranges values so that two neighbouring places hold what they would after a sort. */
  public static void settle(double[] values, int first, int second) {
    int low = 0;
    int high = values.length - 1;
    for (int round = 0; round < MOST_ROUNDS && high - low > SHORT; round++) {
      double a = values[low];
      double b = values[high];
      double pivot = Numbers.clamp(values[(low + high) >>> 1], Math.min(a, b), Math.max(a, b));
      int split = partition(values, low, high, pivot);
      if (second <= split) {
        high = split;
      } else if (first > split) {
        low = split + 1;
      } else {
        break;
      }
    }
    Arrays.sort(values, low, high + 1);
  }

  /** Returns a place up to which no value exceeds the pivot, and after which none is below it. */
  private static int partition(double[] values, int low, int high, double pivot) {
    for (int i = low, j = high; ; i++, j--) {
      while (values[i] < pivot) {
        i++;
      }
      while (values[j] > pivot) {
        j--;
      }
      if (i >= j) {
        return j;
      }
      double kept = values[i];
      values[i] = values[j];
      values[j] = kept;
    }
  }
}
