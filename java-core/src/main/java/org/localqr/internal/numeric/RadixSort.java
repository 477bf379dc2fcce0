package org.localqr.internal.numeric;

import java.util.Arrays;

/** Sorts many keys, each of which holds the number of its row in its last bits, in a few passes. */
public final class RadixSort {
  /** Enough for the most rows of a table. */
  public static final int INDEX_BITS = 26;

  /** Four digits cover the other 38 bits. */
  private static final int DIGIT_BITS = 10;

  /** Fewer keys are sorted sooner by comparisons. */
  static final int LEAST_KEYS = 1000;

  /** To sort more values than this, the keys would take too much memory. */
  private static final int MOST_VALUES = 1 << 20;

  private RadixSort() {}

  public static int rowOf(long key) {
    return (int) key & ((1 << INDEX_BITS) - 1);
  }

  /** In place. The rows must ascend. */
  public static void sort(long[] keys) {
    if (keys.length < LEAST_KEYS) {
      Arrays.sort(keys);
      return;
    }
    long[] from = keys;
    long[] to = new long[keys.length];
    for (int shift = INDEX_BITS; shift < Long.SIZE; shift += DIGIT_BITS) {
      pass(from, to, shift);
      long[] done = to;
      to = from;
      from = done;
    }
  }

  private static void pass(long[] from, long[] to, int shift) {
    int[] starts = new int[(1 << DIGIT_BITS) + 1];
    for (long key : from) {
      starts[digit(key, shift) + 1]++;
    }
    for (int digit = 1; digit < starts.length; digit++) {
      starts[digit] += starts[digit - 1];
    }
    for (long key : from) {
      to[starts[digit(key, shift)]++] = key;
    }
  }

  private static int digit(long key, int shift) {
    return (int) ((key ^ Long.MIN_VALUE) >>> shift) & ((1 << DIGIT_BITS) - 1);
  }

  /** Comparisons are quick on values that are in order already. */
  static boolean isQuickerFor(double[] values) {
    int inOrder = 1;
    while (inOrder < values.length && values[inOrder - 1] <= values[inOrder]) {
      inOrder++;
    }
    return values.length >= LEAST_KEYS && values.length <= MOST_VALUES && inOrder < values.length;
  }

  /** The first 38 bits of each value with its row, in order. */
  private static long[] sortedKeys(double[] values) {
    long[] keys = new long[values.length];
    for (int row = 0; row < keys.length; row++) {
      long bits = Double.doubleToLongBits(values[row] + 0.0);
      keys[row] = (bits ^ ((bits >> 63) >>> 1)) >> INDEX_BITS << INDEX_BITS | row;
    }
    sort(keys);
    return keys;
  }

  /** See {@link Numbers#sorted}. */
  static double[] sorted(double[] values) {
    long[] keys = sortedKeys(values);
    double[] sorted = new double[keys.length];
    for (int i = 0, from = 0; i < keys.length; i++) {
      sorted[i] = values[rowOf(keys[i])];
      if (i + 1 == keys.length || keys[i + 1] >> INDEX_BITS != keys[i] >> INDEX_BITS) {
        if (i > from) {
          Arrays.sort(sorted, from, i + 1);
        }
        from = i + 1;
      }
    }
    return sorted;
  }

  /**
   * See {@link Numbers#ascending}. Values that share their first 38 bits are put in order
   * afterwards.
   */
  static int[] ascending(double[] values) {
    long[] keys = sortedKeys(values);
    int[] order = new int[keys.length];
    for (int i = 0; i < order.length; i++) {
      order[i] = rowOf(keys[i]);
    }
    for (int from = 0, to = 1; from < order.length; from = to++) {
      boolean isInOrder = true;
      for (; to < order.length && keys[to] >> INDEX_BITS == keys[from] >> INDEX_BITS; to++) {
        isInOrder &= !(values[order[to]] < values[order[to - 1]]);
      }
      if (!isInOrder) {
        int[] rows = Arrays.copyOfRange(order, from, to);
        int[] within = Numbers.ascendingBySearch(Numbers.at(values, rows));
        for (int i = 0; i < rows.length; i++) {
          order[from + i] = rows[within[i]];
        }
      }
    }
    return order;
  }
}
