package org.localqr.internal.terms.forest;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * One regression tree, while it still has its rows. Each split is the best of a few random cuts by
 * least squares. The targets are whole numbers, so that sums are exact, and rounding never decides
 * between two cuts that part the rows alike.
 */
final class Tree {
  /** A sum counts its rows in this many low bits, so that one addition does for both. */
  static final int COUNT_BITS = 20;

  /** Categories that split off one at a time could make a tree as deep as they are many. */
  private static final int DEEPEST = 60;

  private static final int LEAF = -1;

  /** Leaf by leaf. */
  final int[] rows;

  /** In preorder, each node's {@link Forest#split}, or LEAF and then where its rows end. */
  private final int[] nodes;

  /** The target of each of the {@link #rows}, with a count of 1. */
  private final long[] targets;

  private final ForestRows data;
  private final Growth growth;
  private final SplittableRandom random;
  private final int[] shuffled;

  /** The best split of the present node. */
  private double gain;

  private int feature;
  private int cut;
  private boolean isEquality;

  /** {@code ofRows} has a target for each row of the data. */
  Tree(ForestRows data, int[] rows, int[] ofRows, Growth growth, SplittableRandom random) {
    this.data = data;
    this.rows = rows;
    this.growth = growth;
    this.random = random;
    targets = IntStream.of(rows).mapToLong(row -> ((long) ofRows[row] << COUNT_BITS) + 1).toArray();
    shuffled = IntStream.range(0, data.codes().length).toArray();
    IntStream.Builder found = IntStream.builder();
    grow(0, rows.length, 0, found);
    nodes = found.build().toArray();
  }

  private void grow(int from, int to, int depth, IntStream.Builder found) {
    if (to - from < 2 * growth.leafRows() || depth == DEEPEST || !findsSplit(from, to)) {
      found.add(LEAF).add(to);
      return;
    }
    char[] codes = data.codes()[feature];
    int middle = from;
    int lowestRight = Character.MAX_VALUE;
    int highestLeft = 0;
    for (int i = from; i < to; i++) {
      int code = codes[rows[i]];
      // All ones for a row that goes right, which then swaps with itself. No branch could be
      // predicted.
      int right = (isEquality ? (cut - code) | (code - cut) : cut - code) >> 31;
      highestLeft = Math.max(highestLeft, code & ~right);
      lowestRight = Math.min(lowestRight, code | (Character.MAX_VALUE & ~right));
      swap(i, middle + ((i - middle) & right));
      middle += 1 + right;
    }
    // Anywhere between the two sides, so that the trees together interpolate.
    int place = isEquality ? cut : random.nextInt(highestLeft, lowestRight);
    found.add(Forest.split(feature, place, isEquality));
    grow(from, middle, depth + 1, found);
    grow(middle, to, depth + 1, found);
  }

  private void swap(int i, int k) {
    int row = rows[i];
    long target = targets[i];
    rows[i] = rows[k];
    targets[i] = targets[k];
    rows[k] = row;
    targets[k] = target;
  }

  private boolean findsSplit(int from, int to) {
    long total = 0;
    for (int i = from; i < to; i++) {
      total += targets[i];
    }
    gain = -1;
    int wanted = (int) Math.ceil(growth.features() * shuffled.length);
    for (int k = 0; k < shuffled.length && wanted > 0; k++) {
      int drawn = random.nextInt(k, shuffled.length);
      int own = shuffled[drawn];
      shuffled[drawn] = shuffled[k];
      shuffled[k] = own;
      boolean splits = false;
      for (int i = 0; i < growth.cuts(); i++) {
        splits |= tries(own, data.codes()[own][rows[random.nextInt(from, to)]], from, to, total);
      }
      wanted -= splits ? 1 : 0;
    }
    return gain >= 0;
  }

  /**
   * Cuts just below and just above a code, and around it for a category. Says whether any may be.
   */
  private boolean tries(int own, int code, int from, int to, long total) {
    char[] codes = data.codes()[own];
    long below = 0;
    long above = 0;
    for (int i = from; i < to; i++) {
      // By the sign bit, as no processor could predict these comparisons.
      long distance = (long) codes[rows[i]] - code;
      below += targets[i] & (distance >> 63);
      above += targets[i] & (-distance >> 63);
    }
    boolean splits = offers(own, code - 1, false, below, total);
    splits |= offers(own, code, false, total - above, total);
    if (data.features().get(own).isCategory()) {
      splits |= offers(own, code, true, total - above - below, total);
    }
    return splits;
  }

  private boolean offers(int own, int code, boolean equality, long left, long total) {
    long mask = (1L << COUNT_BITS) - 1;
    long count = left & mask;
    long all = total & mask;
    if (Math.min(count, all - count) < growth.leafRows()) {
      return false;
    }
    double contrast = (double) ((left >> COUNT_BITS) * all - (total >> COUNT_BITS) * count);
    double ownGain = contrast * contrast / (double) (count * (all - count));
    if (ownGain > gain) {
      gain = ownGain;
      feature = own;
      cut = code;
      isEquality = equality;
    }
    return true;
  }

  /**
   * The tree as a {@link Forest} keeps it. {@code leaf} gives the words for a range of the rows.
   */
  int[] packed(BiFunction<Integer, Integer, int[]> leaf) {
    int[] words = new int[2 * nodes.length + rows.length];
    int[] waiting = new int[DEEPEST + 1];
    int size = 0;
    for (int node = 0, depth = 0, from = 0; node < nodes.length; node++) {
      if (nodes[node] != LEAF) {
        words[size++] = nodes[node];
        waiting[depth++] = size++;
        continue;
      }
      int to = nodes[++node];
      for (int word : leaf.apply(from, to)) {
        words[size++] = word;
      }
      from = to;
      if (depth > 0) {
        words[waiting[--depth]] = size;
      }
    }
    return Arrays.copyOf(words, size);
  }
}
