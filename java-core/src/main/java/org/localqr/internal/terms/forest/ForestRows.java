package org.localqr.internal.terms.forest;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.run.Job;

/**
 * The rows that trees are grown on. The features are in an order that their codes alone set, so
 * that the order of the columns changes no random choice.
 *
 * @param codes for each feature and row
 * @param weights near 1 for a typical row
 * @param blocks of each row, if rows may depend on each other. A tree has all rows of a block or
 *     none
 * @param draws of each row, a random number that its whole block has
 */
public record ForestRows(
    List<Feature> features,
    char[][] codes,
    double[] weights,
    int @Nullable [] blocks,
    long seed,
    long[] draws) {
  /** {@code column} gives the values of an axis, of which the first rows are used. */
  public static ForestRows of(
      List<Feature> features,
      IntFunction<double[]> column,
      double[] weights,
      int @Nullable [] blocks,
      long seed,
      Job job) {
    char[][] codes = new char[features.size()][weights.length];
    job.forEach(
        codes.length, j -> features.get(j).write(column.apply(features.get(j).axis()), codes[j]));
    List<Integer> order =
        IntStream.range(0, codes.length)
            .boxed()
            .sorted(Comparator.comparing(j -> codes[j], Arrays::compare))
            .toList();
    return new ForestRows(
        order.stream().map(features::get).toList(),
        order.stream().map(j -> codes[j]).toArray(char[][]::new),
        weights,
        blocks,
        seed,
        IntStream.range(0, weights.length)
            .mapToLong(row -> mixed(seed, -1, blocks == null ? row : blocks[row]))
            .toArray());
  }

  public int size() {
    return weights.length;
  }

  public int block(int row) {
    return blocks == null ? row : blocks[row];
  }

  /** Writes the codes of one row. */
  char[] read(int row, char[] into) {
    for (int j = 0; j < into.length; j++) {
      into[j] = codes[j][row];
    }
    return into;
  }

  /**
   * A block is out of the bags of an even share of the trees, in an order of its own, so that none
   * is left without such trees.
   */
  public boolean isOutOfBag(Growth growth, int tree, int row) {
    long draw = draws[row];
    // An odd stride visits every tree once, as their number is a power of two.
    long turn = (draw + (draw >> Integer.SIZE | 1) * tree) & (growth.trees() - 1);
    return turn >= growth.bag() * growth.trees();
  }

  private static long mixed(long seed, int stream, int item) {
    return new SplittableRandom(seed + ((long) stream << Integer.SIZE) + item).nextLong();
  }

  /** A uniform number that depends on nothing else. */
  double uniform(int tree, int item) {
    return (mixed(seed, tree, item) >>> 11) * 0x1p-53;
  }
}
