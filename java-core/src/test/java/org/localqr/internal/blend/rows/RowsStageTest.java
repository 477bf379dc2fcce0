package org.localqr.internal.blend.rows;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.Synthetic;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

class RowsStageTest {
  private static final Job JOB = Job.serial();
  private final SplittableRandom random = new SplittableRandom(1);

  private double[] noise(int n) {
    return Numbers.tabulate(n, row -> random.nextGaussian());
  }

  private static long count(SortedRows rows, double y) {
    return Arrays.stream(rows.y()).filter(value -> value == y).count();
  }

  @Test
  void ordinaryRowsAreLeftAsTheyAre() {
    SortedRows rows =
        new SortedRows(Numbers.tabulate(600, row -> Math.floor(row / 3.0)), noise(600), null);
    assertSame(rows, EffectiveRows.of(rows, 1, JOB));
  }

  @Test
  void aHeapCountsOnceButCommonZerosCountInFull() {
    double[] x = Numbers.tabulate(550, row -> row < 250 ? row : Math.max(250, row - 50));
    double[] y = noise(550);
    Arrays.fill(y, 250, 301, 7);
    assertEquals(1, count(EffectiveRows.of(new SortedRows(x, y, null), 1, JOB), 7));
    double[] rain = Synthetic.map(y, value -> value == 7 || value < 0.5 ? 0 : value);
    SortedRows rows = new SortedRows(x, rain, null);
    assertEquals(count(rows, 0), count(EffectiveRows.of(rows, 1, JOB), 0));
  }

  @Test
  void lightRowsTakeTurnsAndKeepTheirTotal() {
    double[] weights =
        WeightThinning.thinned(Numbers.tabulate(1000, row -> row % 2 == 0 ? 1000 : 10));
    double[] light = Numbers.tabulate(500, i -> weights[2 * i + 1]);
    assertEquals(5, Numbers.sum(light), 0.3);
    assertEquals(20, (double) Arrays.stream(light).filter(weight -> weight > 0).count(), 1.0);
  }

  @Test
  void seriesOnTheSameXCountForLessOnlyIfTheirNoiseLasts() {
    int[] starts = IntStream.rangeClosed(0, 300).map(day -> 10 * day).toArray();
    double[] x = Numbers.tabulate(3000, row -> Math.floor(row / 10.0));
    double[] y = noise(3000);
    assertEquals(1, PanelDesignEffect.designEffect(new SortedRows(x, y, null), starts));
    IntStream.range(10, 3000).forEach(row -> y[row] += 0.8 * y[row - 10]);
    assertTrue(PanelDesignEffect.designEffect(new SortedRows(x, y, null), starts) > 4);
  }

  @Test
  void unitsIgnoreFarRowsAndGiveEachValueBack() {
    double[] y = Synthetic.map(noise(200), value -> 1e6 + value);
    y[0] = -1e37;
    Standardisation units = Standardisation.of(new SortedRows(y, y, null), 1);
    assertTrue(units.unit() > 0.1 && units.unit() < 1);
    assertArrayEquals(
        y, Synthetic.map(units.standardised(new SortedRows(y, y, null), JOB).y(), units::restored));
  }
}
