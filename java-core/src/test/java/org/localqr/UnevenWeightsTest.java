package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.localqr.internal.data.WeightTrimming;
import org.localqr.internal.numeric.Numbers;

class UnevenWeightsTest {
  private static final int ROWS = 200;

  private static double[] oneHeavy(double weight) {
    return Numbers.tabulate(ROWS, row -> row == 0 ? weight : 1);
  }

  private static double[] response(double[] x, SplittableRandom random) {
    return Numbers.tabulate(ROWS, i -> Math.sin(2 * Math.PI * x[i]) + 0.3 * random.nextGaussian());
  }

  @ParameterizedTest
  @CsvSource({"1e4, curve", "1e5, periodic", "1e5, surface", "1e5, additive", "1e100, curve"})
  void intervalsCoverThoughOneRowHasNearlyAllTheWeight(double weight, String kind) {
    FitOptions options =
        FitOptions.defaults().withWeights(oneHeavy(weight)).withAdditive(kind.equals("additive"));
    int samples = 6;
    double covered = 0;
    for (int seed = 0; seed < samples; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double[][] x = new double[kind.matches("curve|periodic") ? 1 : 2][];
      Arrays.setAll(x, axis -> random.doubles(ROWS).toArray());
      Fit fit =
          LocalQr.fit(
              x, response(x[0], random), kind.equals("periodic") ? options.withPeriod(1) : options);
      assertTrue(fit.warnings().get(0).contains("200 rows count as 1 effective"), kind);
      Table intervals = fit.bands(x, 0.9, BandType.PREDICTION);
      double[] y = response(x[0], random);
      double[] lower = intervals.column("lower");
      double[] upper = intervals.column("upper");
      covered += IntStream.range(0, ROWS).filter(i -> lower[i] <= y[i] && y[i] <= upper[i]).count();
    }
    assertEquals(0.9, covered / samples / ROWS, 0.07);
  }

  @Test
  void trimmingLeavesNoRowOverATenthAndTouchesNoOther() {
    double[] weights = oneHeavy(1e9);
    weights[1] = 30;
    weights[2] = 20;
    double[] trimmed = WeightTrimming.trimmed(weights, 1);
    assertEquals(0.1, trimmed[0] / Numbers.sum(trimmed), 1e-12);
    assertEquals(trimmed[0], trimmed[1]);
    assertArrayEquals(Arrays.copyOfRange(weights, 2, ROWS), Arrays.copyOfRange(trimmed, 2, ROWS));
    double[] twice = WeightTrimming.trimmed(Numbers.joined(weights, weights), 2);
    assertArrayEquals(Numbers.joined(trimmed, trimmed), twice, 1e-9);
  }

  @Test
  void fewEffectiveRowsAreCountedAndEvenWeightsPassInSilence() {
    SplittableRandom random = new SplittableRandom(1);
    double[] x = random.doubles(ROWS).toArray();
    double[] y = response(x, random);
    double[] twelve = Numbers.tabulate(ROWS, row -> row < 12 ? 1 : 1e-9);
    String warning = LocalQr.fit(x, y, FitOptions.defaults().withWeights(twelve)).warnings().get(0);
    assertTrue(
        warning.endsWith("12 effective rows; intervals from so few are unreliable"), warning);
    double[] mild = random.doubles(ROWS, 0.1, 5).toArray();
    assertEquals(List.of(), LocalQr.fit(x, y, FitOptions.defaults().withWeights(mild)).warnings());
  }
}
