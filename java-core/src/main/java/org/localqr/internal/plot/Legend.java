package org.localqr.internal.plot;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * The quantile levels of a picture, in the order of its tables.
 *
 * @param middle the number of the level nearest the median
 * @param listed the numbers of the levels that a legend names, from the lowest level up
 */
public record Legend(double[] levels, int middle, int[] listed) {
  /** More entries would not fit in two rows above a panel. */
  private static final int MOST_LISTED = 12;

  /** Lists the outer two levels, and as many as fit in even steps from the middle one. */
  static Legend of(double[] levels) {
    int[] ascending = Numbers.ascending(levels);
    int middle =
        Numbers.ascending(Numbers.tabulate(levels.length, i -> Math.abs(levels[i] - 0.5)))[0];
    int middleRank = (int) Arrays.stream(levels).filter(tau -> tau < levels[middle]).count();
    int[] listed =
        IntStream.iterate(1, step -> step + 1)
            .mapToObj(step -> inSteps(ascending, middleRank, step))
            .filter(chosen -> chosen.length <= MOST_LISTED)
            .findFirst()
            .orElseThrow();
    return new Legend(levels, middle, listed);
  }

  private static int[] inSteps(int[] ascending, int middleRank, int step) {
    int last = ascending.length - 1;
    return IntStream.rangeClosed(0, last)
        .filter(rank -> rank == 0 || rank == last || (rank - middleRank) % step == 0)
        .map(rank -> ascending[rank])
        .toArray();
  }
}
