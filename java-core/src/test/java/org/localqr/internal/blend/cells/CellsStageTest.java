package org.localqr.internal.blend.cells;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;

class CellsStageTest {
  private static final Job JOB = Job.serial();

  private static LineCells cells(int count, double... x) {
    return LineCells.about(count, new SortedRows(x, x, null), 1, JOB);
  }

  @Test
  void cellsMergeNeighboursAndNeverPartTiedRows() {
    double[] x = Numbers.tabulate(7000, row -> Math.floor(row / 7.0));
    LineCells cells = cells(100, x);
    assertEquals(100, cells.size());
    int[] parts = new int[100];
    Arrays.fill(parts, 50);
    LineCells finer = cells.split(parts, JOB);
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
    Knots knots = cells(10, 0, 1, 2, 3).knots(new int[] {0, 2, 4});
    assertArrayEquals(new double[] {0, 1, 1.5, 1.5, 2, 3}, knots.positions());
    assertArrayEquals(new double[] {0, 2, 3, 9, 9, 9}, knots.extend(new double[] {0, 2, 9, 9}));
  }

  @Test
  void theCellsOfASpaceHoldEveryRowAndThenTheLattice() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] points =
        Stream.generate(() -> random.doubles(2).toArray()).limit(50).toArray(double[][]::new);
    SpaceCells cells =
        SpaceCells.of(points, new SortedRows(new double[50], new double[50], null), 1, JOB);
    assertEquals(50, cells.filled);
    assertEquals(0, cells.rows(50, cells.size()));
    double[] plane =
        Numbers.tabulate(cells.size(), cell -> cells.places[cell][0] - cells.places[cell][1]);
    assertEquals(
        0.3,
        cells.knots(cells.onePiece()).interpolating(plane).applyAsDouble(new double[] {0.7, 0.4}),
        1e-12);
  }
}
