package org.localqr.internal.terms.forest;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * The values that share a leaf with one point, each weighted by how often it does: the kernel of a
 * local fit, which the trees have chosen. Mutable, for reuse by one thread.
 */
public final class Neighbours {
  private final Forest forest;

  /** Ascending, each the number of a value and then its weight as a float. */
  private long[] keys = new long[64];

  private int size;
  private int trees;
  private double offset;

  public Neighbours(Forest forest) {
    this.forest = forest;
  }

  /** Moves to a point, and uses only some trees. */
  public void moveTo(char[] codes, IntPredicate isUsed) {
    size = 0;
    trees = 0;
    double means = 0;
    for (int k = 0; k < forest.trees().length; k++) {
      if (isUsed.test(k)) {
        int[] tree = forest.trees()[k];
        int leaf = Forest.leafAt(tree, codes);
        means += tree[leaf + 1];
        add(tree, leaf + 2, leaf + 2 + (tree[leaf] >> 1));
        trees++;
      }
    }
    offset = forest.lowestMean() + forest.meanStep() * means / trees;
    Arrays.sort(keys, 0, size);
  }

  private void add(int[] tree, int from, int to) {
    if (size + to - from > keys.length) {
      keys = Arrays.copyOf(keys, 2 * (size + to - from));
    }
    float total = 0;
    for (int i = from; i < to; i++) {
      total += tree[i] & Forest.HEAVIEST;
    }
    for (int i = from; i < to; i++) {
      keys[size++] =
          (long) (tree[i] >> Forest.WEIGHT_BITS) << Integer.SIZE
              | Float.floatToRawIntBits((tree[i] & Forest.HEAVIEST) / total);
    }
  }

  private double value(int i) {
    return offset + forest.values()[(int) (keys[i] >> Integer.SIZE)];
  }

  private double weight(int i) {
    return Float.intBitsToFloat((int) keys[i]);
  }

  public double quantile(double tau) {
    double left = tau * trees;
    int i = 0;
    while (i < size - 1 && left > weight(i)) {
      left -= weight(i++);
    }
    return value(i);
  }

  public double mean() {
    double sum = 0;
    double total = 0;
    for (int i = 0; i < size; i++) {
      sum += weight(i) * value(i);
      total += weight(i);
    }
    return sum / total;
  }

  /** The sum of the squared weights of the values: 1 over their effective number. */
  public double concentration() {
    double sum = 0;
    double own = 0;
    for (int i = 0; i < size; i++) {
      own += weight(i) / trees;
      if (i + 1 == size || keys[i + 1] >> Integer.SIZE != keys[i] >> Integer.SIZE) {
        sum += own * own;
        own = 0;
      }
    }
    return sum;
  }
}
