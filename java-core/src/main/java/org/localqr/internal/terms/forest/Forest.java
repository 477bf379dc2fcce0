package org.localqr.internal.terms.forest;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;

/**
 * Trees without their rows, each an array of words in preorder. A split has its {@link #split}, and
 * the place of its right child. A leaf has its {@link #leaf} and its mean, and then an {@link
 * #entry} for each of its values.
 *
 * @param values ascending
 * @param lowestMean with {@code meanStep}, gives a leaf's mean from its word
 */
public record Forest(int[][] trees, double[] values, double lowestMean, double meanStep) {
  public static final Forest NONE = new Forest(new int[0][], new double[0], 0, 0);

  /** No word has more bits, so that a double holds two. */
  public static final int WORD_BITS = 26;

  static final int WEIGHT_BITS = 12;
  static final int HEAVIEST = (1 << WEIGHT_BITS) - 1;
  static final int MOST_VALUES = 1 << (WORD_BITS - WEIGHT_BITS);

  /** Enough for the most predictors, and one more. */
  private static final int FEATURE_BITS = 7;

  /** A code goes left if it is at most the cut, or with {@code isEquality} if it equals it. */
  static int split(int feature, int cut, boolean isEquality) {
    return (cut << FEATURE_BITS | feature) << 2 | (isEquality ? 2 : 0);
  }

  static int leaf(int entries) {
    return entries << 1 | 1;
  }

  static int entry(int value, int weight) {
    return value << WEIGHT_BITS | weight;
  }

  private static int feature(int split) {
    return split >> 2 & ((1 << FEATURE_BITS) - 1);
  }

  /** Where the leaf of a point starts. */
  static int leafAt(int[] tree, char[] codes) {
    int at = 0;
    for (int word = tree[0]; (word & 1) == 0; word = tree[at]) {
      int code = codes[feature(word)];
      int cut = word >> (FEATURE_BITS + 2);
      at = ((word & 2) == 0 ? code <= cut : code == cut) ? at + 2 : tree[at + 1];
    }
    return at;
  }

  /** Whether every path ends in a leaf with values, as one from a damaged file may not. */
  public boolean isSound(int features) {
    return trees.length > 0 && Stream.of(trees).allMatch(tree -> isSound(tree, features));
  }

  private boolean isSound(int[] tree, int features) {
    Deque<Integer> rights = new ArrayDeque<>();
    rights.push(tree.length);
    for (int at = 0; at + 1 < tree.length; ) {
      int word = tree[at];
      at += 2;
      if ((word & 1) == 0) {
        rights.push(feature(word) < features ? tree[at - 1] : -1);
        continue;
      }
      int end = at + (word >> 1);
      if (end <= at || end > tree.length || rights.isEmpty() || rights.pop() != end) {
        return false;
      }
      for (; at < end; at++) {
        if (tree[at] >>> WEIGHT_BITS >= values.length || (tree[at] & HEAVIEST) == 0) {
          return false;
        }
      }
    }
    return rights.isEmpty();
  }

  public long bytes() {
    return 8L * values.length + Stream.of(trees).mapToLong(tree -> 4L * tree.length).sum();
  }
}
