package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Collections;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

class SmoothnessAndBreaksTest {
  private static final FitOptions DEFAULTS = FitOptions.defaults();
  private static final double[] AT = Numbers.grid(0.01, 0.99, 4001);

  private static double largestStep(double[] curve) {
    return IntStream.range(1, curve.length)
        .mapToDouble(i -> Math.abs(curve[i] - curve[i - 1]))
        .max()
        .orElseThrow();
  }

  private static double stepAt(Fit fit, double x) {
    double[] sides = fit.predict(new double[] {x - 1e-9, x})[0];
    return sides[1] - sides[0];
  }

  @Test
  void smoothnessScalesTheWindowsAndFlattensTheCurve() {
    Synthetic data = Synthetic.around(x -> Math.sin(40 * x), 0.3, 2000, 1);
    double usual = Numbers.median(data.fit(DEFAULTS).bandwidths(AT).column("bandwidth"));
    double last = Double.POSITIVE_INFINITY;
    for (double smoothness : new double[] {0.5, 1, 2, 4}) {
      Fit fit = data.fit(DEFAULTS.withSmoothness(smoothness));
      assertEquals(
          1, Numbers.median(fit.bandwidths(AT).column("bandwidth")) / usual / smoothness, 0.25);
      double travel = Synthetic.meanError(fit.predict(AT, 1)[0], AT, x -> 0);
      assertTrue(travel < last);
      last = travel;
    }
  }

  @Test
  void theDefaultsMayBeSpeltOut() {
    Synthetic data = Synthetic.wave(300, 2);
    assertArrayEquals(
        data.fit(DEFAULTS).predict(AT),
        data.fit(DEFAULTS.withSmoothness(1).withBreaks(Collections.singletonList(null)))
            .predict(AT));
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 20_000})
  void givenBreaksAreTheOnlyOnes(int rows) {
    Synthetic data =
        Synthetic.around(x -> x + (x >= 0.3 ? 0.25 : 0) + (x >= 0.7 ? 1 : 0), 0.1, rows, 3);
    Fit fit = data.fit(DEFAULTS.withBreaks(0.3));
    assertEquals(0.25, stepAt(fit, 0.3), 0.08);
    assertTrue(largestStep(fit.predict(Numbers.grid(0.6, 0.8, 20_001))[0]) < 0.03);
    assertTrue(
        largestStep(data.fit(DEFAULTS.withBreaks()).predict(Numbers.grid(0.6, 0.8, 20_001))[0])
            < 0.03);
  }

  @Test
  void aBreakHoldsAtOtherLevelsForTheMeanAndWithAPeriod() {
    Synthetic data = Synthetic.around(x -> x, 0.1, 1000, 4);
    Fit seasonal = data.fit(DEFAULTS.withPeriod(1).withBreaks(1));
    assertEquals(-1, stepAt(seasonal, 1), 0.1);
    assertEquals(
        0.03 + 0.128, seasonal.predict(new double[] {0.03}, new double[] {0.9})[0][0], 0.06);
    assertEquals(
        -1, stepAt(data.fit(DEFAULTS.withPeriod(1).withBreaks(0).withLoss(Loss.SQUARED)), 0), 0.1);
  }

  @Test
  void termsTakeBoth() {
    SyntheticTable table = SyntheticTable.of(1500, 5);
    double[] y =
        table.each(
            row ->
                Math.sin(20 * table.a()[row])
                    + (table.b()[row] >= 0.5 ? 1 : 0)
                    + 0.3 * table.noise()[row]);
    double[][] around = {{0.5, 0.5}, {0.5 - 1e-9, 0.5}, {0.5, 0.5}, {0, 0}};
    double[] given =
        table.fit(y, DEFAULTS.withBreaks(Arrays.asList(null, new double[] {0.5}, null, null)))
            .predict(around, 0)[0];
    assertEquals(1, given[1] - given[0], 0.12);
    double[][] along = {
      Numbers.filled(AT.length, 0.5), AT, Numbers.filled(AT.length, 0.5), new double[AT.length]
    };
    assertTrue(largestStep(table.fit(y, DEFAULTS.withBreaks()).predict(along, 0)[0]) < 0.05);
    double[] errors =
        Numbers.tabulate(
            2,
            k ->
                table.error(
                    table.fit(y, DEFAULTS.withSmoothness(1 + 5 * k)).fitted()[0], row -> y[row]));
    assertTrue(errors[1] > 1.2 * errors[0]);
  }

  @Test
  void whatCannotBeHonouredIsRefused() {
    Synthetic data = Synthetic.wave(200, 6);
    assertRefused("from 0.1 to 10", () -> data.fit(DEFAULTS.withSmoothness(0)));
    assertRefused(
        "smoothness needs the plain",
        () -> data.fit(DEFAULTS.withSmoothness(2).withBandwidth(0.1)));
    assertRefused("has 0 from 2 on", () -> data.fit(DEFAULTS.withBreaks(0.5, 2)));
    assertRefused("finite x", () -> data.fit(DEFAULTS.withBreaks(Double.NaN)));
    assertRefused("not convex", () -> data.fit(DEFAULTS.withBreaks(0.5).withShape(Shape.CONVEX)));
    assertRefused(
        "a surface has no jumps",
        () ->
            LocalQr.fit(
                new double[][] {data.x(), data.y()},
                data.y(),
                DEFAULTS.withBreaks(Arrays.asList(new double[] {0.5}, null))));
  }

  private static void assertRefused(String reason, Runnable fit) {
    String message = String.valueOf(assertThrows(LqrException.class, fit::run).getMessage());
    assertTrue(message.contains(reason), message);
  }

  @Test
  void outerLevelsGetSmootherToo() {
    Synthetic data = Synthetic.around(x -> Math.sin(10 * x), 0.4, 500, 1);
    double[] bends = new double[2];
    for (int k = 0; k < bends.length; k++) {
      double[] slopes = data.fit(DEFAULTS.withTau(0.9).withSmoothness(1 + 3 * k)).predict(AT, 1)[0];
      bends[k] =
          IntStream.range(1, AT.length).mapToDouble(i -> Math.abs(slopes[i] - slopes[i - 1])).sum();
    }
    assertTrue(bends[1] < 0.6 * bends[0], bends[1] + " after " + bends[0]);
  }

  @Test
  void theRoughestTermKeepsAGivenJump() {
    FitOptions rough = DEFAULTS.withAdditive(true).withBreaks(0.3).withSmoothness(0.1);
    double step =
        IntStream.range(0, 12)
            .mapToDouble(
                seed ->
                    stepAt(Synthetic.around(x -> x >= 0.3 ? 2 : 0, 0.4, 600, seed).fit(rough), 0.3))
            .average()
            .orElseThrow();
    assertEquals(2, step, 0.5);
  }
}
