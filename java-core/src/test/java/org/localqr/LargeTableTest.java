package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.numeric.Numbers;

/** Enough rows for passes on several threads, and for a loss that only some of them choose. */
class LargeTableTest {
  private static final int ROWS = 50_000;
  private static final double[] LEVELS = {0.1, 0.5, 0.9};

  @Test
  void itsLevelsHoldTheirSharesOnAnyThreads() {
    SyntheticTable t = SyntheticTable.of(ROWS, 1);
    double[] y = t.each(row -> t.centre(row) + (0.3 + t.a()[row]) * Math.exp(0.6 * t.noise()[row]));
    FitOptions options = FitOptions.defaults().withTau(LEVELS);
    double[][] levels = t.fit(y, options.withThreads(1)).fitted();
    assertArrayEquals(levels, t.fit(y, options.withThreads(3)).fitted());
    for (int k = 0; k < LEVELS.length; k++) {
      double[] level = levels[k];
      double below = IntStream.range(0, ROWS).filter(row -> y[row] < level[row]).count();
      assertEquals(LEVELS[k], below / ROWS, 0.002);
    }
  }

  @Test
  void rowsThatAreSortedByYAreNoSignOfAMisfit() {
    SyntheticTable t = SyntheticTable.of(ROWS, 2);
    int[] order = Numbers.ascending(t.y());
    Predictors sorted =
        Predictors.none()
            .withNumbers("a", Numbers.at(t.a(), order))
            .withNumbers("b", Numbers.at(t.b(), order))
            .withCategories(
                "region",
                Arrays.stream(order).mapToObj(row -> "r" + t.region()[row]).toArray(String[]::new));
    Fit fit = LocalQr.fit(sorted, Numbers.at(t.y(), order), FitOptions.defaults());
    assertEquals(Optional.empty(), fit.note());
  }
}
