package org.localqr.internal.blend.bins;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

class BinsStageTest {
  private static final Job JOB = Job.serial();

  private static LineBins bins(int count, double... x) {
    return LineBins.about(count, new SortedRows(x, x, null), new double[0], 1, JOB);
  }

  @Test
  void binsMergeNeighboursAndNeverPartTiedRows() {
    double[] x = Numbers.tabulate(7000, row -> Math.floor(row / 7.0));
    LineBins bins = bins(100, x);
    assertEquals(100, bins.size());
    int[] parts = new int[100];
    Arrays.fill(parts, 50);
    LineBins finer = bins.split(parts, JOB);
    assertArrayEquals(Numbers.grid(0, 999, 1000), finer.x, 1e-9);
    assertTrue(Arrays.stream(finer.starts).allMatch(start -> start % 7 == 0));
  }

  @Test
  void onlyAGapThatChanceWouldNotLeaveIsShortened() {
    double[] x = Numbers.sorted(new SplittableRandom(1).doubles(300).toArray());
    assertArrayEquals(x, Warp.shorteningGaps(x).places());
    x[299] = 1e6;
    Warp warp = Warp.shorteningGaps(x);
    assertEquals(x[298] - x[0], warp.placeOf(x[298]), 1e-12);
    assertEquals(1, warp.placeOf(1e6), 0.06);
  }

  @Test
  void aJumpIsADoubleKnotThatEachSideRunsStraightTo() {
    Knots knots = bins(10, 0, 1, 2, 3).knots(new int[] {0, 2, 4});
    assertArrayEquals(new double[] {0, 1, 1.5, 1.5, 2, 3}, knots.positions());
    assertArrayEquals(new double[] {0, 2, 3, 9, 9, 9}, knots.extend(new double[] {0, 2, 9, 9}));
  }

  @Test
  void theBinsOfASpaceHoldEveryRowAndThenTheLattice() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] points =
        Stream.generate(() -> random.doubles(2).toArray()).limit(50).toArray(double[][]::new);
    SpaceBins bins =
        SpaceBins.of(points, new SortedRows(new double[50], new double[50], null), 1, JOB);
    assertEquals(50, bins.filled);
    assertEquals(0, bins.rows(50, bins.size()));
    double[] plane =
        Numbers.tabulate(bins.size(), bin -> bins.places[bin][0] - bins.places[bin][1]);
    assertEquals(
        0.3,
        bins.knots(bins.givenPieces()).interpolating(plane).applyAsDouble(new double[] {0.7, 0.4}),
        1e-12);
  }
}
