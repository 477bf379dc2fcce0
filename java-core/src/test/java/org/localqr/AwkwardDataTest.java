package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

class AwkwardDataTest {
  private static FitOptions options(Method method) {
    return FitOptions.defaults().withMethod(method);
  }

  private static void assertFinite(double[] values) {
    assertTrue(
        values.length > 0 && Arrays.stream(values).allMatch(Double::isFinite),
        Arrays.toString(values));
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void noiselessDataAreReproduced(Method method) {
    double[] x = Numbers.grid(0, 19, 20);
    double[] at = Numbers.grid(0, 19, 50);
    for (double tau : new double[] {0.5, 0.8}) {
      assertArrayEquals(at, LocalQr.fit(x, x, options(method).withTau(tau)).predict(at)[0], 1e-9);
      assertArrayEquals(
          Synthetic.map(at, v -> 3.7),
          LocalQr.fit(x, Synthetic.map(x, v -> 3.7), options(method).withTau(tau)).predict(at)[0],
          1e-12);
    }
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void aFlatOptimumGivesItsLowestValue(Method method) {
    for (double[] y : new double[][] {{1, 2, 3, 4}, {4, 2, 1, 3}}) {
      assertEquals(
          2,
          LocalQr.fit(new double[4], y, options(method).withDegree(0))
              .predict(new double[1])[0][0]);
    }
  }

  @Property(tries = 80, seed = "1")
  void everyResultIsFinite(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int n = new int[] {3, 4, 5, 9, 20, 75, 210, 2500}[random.nextInt(8)];
    int design = random.nextInt(7);
    int response = random.nextInt(6);
    double[] x =
        Numbers.tabulate(
            n,
            i ->
                switch (design) {
                  case 0 -> i % 2;
                  case 1 -> i % 3;
                  case 2 -> Math.max(0, i - 0.8 * n);
                  case 3 -> new double[] {0.5, 1, 2, 4, 8, 12, 24}[i % 7];
                  case 4 -> random.nextGaussian() / random.nextDouble();
                  case 5 -> (i % 5) * 0.1 + (i % 3) * 0.1;
                  default -> i == 0 ? 1e6 : random.nextDouble();
                });
    double[] y =
        Numbers.tabulate(
            n,
            i ->
                switch (response) {
                  case 0 -> random.nextInt(3);
                  case 1 -> Math.exp(2 * random.nextGaussian());
                  case 2 -> i < n / 2 ? 0 : random.nextGaussian();
                  case 3 -> i == 1 ? 1e12 : random.nextGaussian();
                  case 4 -> x[i] > 0.5 ? 1 : 0;
                  default -> random.nextInt(20) == 0 ? 1 : 0;
                });
    Method method =
        random.nextBoolean() || n > 300
            ? Method.BLEND
            : List.of(Method.values()).get(random.nextInt(4));
    FitOptions options = options(method).withTau(random.nextBoolean() ? 0.5 : 0.9);
    options =
        method == Method.FIXED && random.nextBoolean()
            ? options.withBandwidth(BandwidthRule.CAI_XU)
            : options;
    options = random.nextInt(5) == 0 ? options.withPeriod(2.5) : options;
    options =
        method == Method.BLEND && random.nextInt(5) == 0
            ? options.withKernel(List.of(Kernel.values()).get(random.nextInt(6)))
            : options;
    Fit fit = LocalQr.fit(x, y, options);
    double[] at = Numbers.grid(Numbers.sorted(x)[0], Numbers.sorted(x)[n - 1], 15);
    assertFinite(fit.predict(at)[0]);
    assertFinite(
        fit.predict(at, Arrays.stream(x).distinct().count() > 1 && design != 2 ? 1 : 0)[0]);
    assertFinite(fit.bands(at, 0.9, BandType.UNIFORM).column("upper"));
    assertFinite(fit.path(at).column("estimate"));
    assertFinite(fit.summary().column("loss"));
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 5000})
  void discreteResponsesGiveTheirQuantile(int n) {
    SplittableRandom random = new SplittableRandom(1);
    Fit fit =
        LocalQr.fit(
            Numbers.tabulate(n, i -> i % 10),
            Numbers.tabulate(n, i -> random.nextInt(3)),
            FitOptions.defaults().withTau(0.5, 0.9));
    double[][] curves = fit.predict(Numbers.grid(0, 9, 10));
    assertArrayEquals(Numbers.tabulate(10, i -> 1), curves[0], 0.1);
    assertArrayEquals(Numbers.tabulate(10, i -> 2), curves[1], 0.1);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void anExtremeLevelGivesACurveAboveNearlyAllRows(Method method) {
    Fit fit = Synthetic.wave(200, 1).fit(options(method).withTau(1 - 1e-8));
    assertTrue(fit.summary().column("share_below")[0] > 0.9);
  }

  @ParameterizedTest
  @ValueSource(ints = {10_000, 100_000})
  void aLargeNoiselessLineIsReproducedToItsEnds(int n) {
    double[] x = Synthetic.wave(n, 1).x();
    assertArrayEquals(x, LocalQr.fit(x, x).fitted()[0], 1e-6);
  }

  @Test
  void missingRowsAreCountedAndKeepTheirPlace() {
    Synthetic data = Synthetic.wave(100, 1);
    data.x()[3] = Double.NaN;
    data.y()[7] = Double.NaN;
    Fit fit = data.fit(FitOptions.defaults());
    double[] expected = fit.predict(data.x())[0];
    expected[7] = Double.NaN;
    assertEquals(List.of(98, 2), List.of(fit.rows(), fit.dropped()));
    assertArrayEquals(expected, fit.fitted()[0]);
  }

  @Test
  void thinTailsSparseWindowsAndExtrapolationWarnOnce() {
    assertTrue(
        Synthetic.wave(20, 1)
            .fit(FitOptions.defaults().withTau(0.95))
            .warnings()
            .get(0)
            .contains("too few points"));
    assertEquals(
        1,
        Synthetic.wave(200, 1).fit(FitOptions.defaults().withTau(0.999, 0.998)).warnings().size());
    Fit narrow =
        Synthetic.wave(50, 1)
            .fit(FitOptions.defaults().withBandwidth(0.001).withKernel(Kernel.GAUSSIAN));
    assertFinite(narrow.predict(Numbers.grid(0.1, 0.9, 100))[0]);
    assertEquals(1, narrow.warnings().size());
    double[] x = Numbers.grid(0, 19, 20);
    Fit line = LocalQr.fit(x, x);
    assertArrayEquals(new double[] {0, 19}, line.predict(new double[] {-5, 30})[0], 1e-9);
    assertTrue(line.warnings().get(0).contains("beyond the range"));
  }

  @Test
  void badInputNamesItsCause() {
    Synthetic data = Synthetic.wave(30, 1);
    FitOptions plain = FitOptions.defaults();
    double[] infinite = data.y().clone();
    infinite[4] = infinite[9] = Double.POSITIVE_INFINITY;
    Map<String, Runnable> cases = new LinkedHashMap<>();
    for (double tau : new double[] {0, 1, -0.1, 50, Double.NaN}) {
      cases.put(
          "tau must be one or more numbers strictly between 0 and 1, but is " + Numbers.show(tau),
          () -> data.fit(plain.withTau(tau)));
    }
    cases.put("but is empty", () -> data.fit(plain.withTau()));
    cases.put("bandwidth must be one positive number", () -> data.fit(plain.withBandwidth(-1)));
    cases.put(
        "degree must be a whole number from 0 to 3, but is 4", () -> data.fit(plain.withDegree(4)));
    cases.put("row 1 has -1", () -> data.fit(plain.withWeights(Numbers.tabulate(30, i -> i - 1))));
    cases.put("x has 30 values and y has 2", () -> LocalQr.fit(data.x(), new double[2]));
    cases.put("y is infinite in row 5", () -> LocalQr.fit(data.x(), infinite));
    cases.put(
        "at least 3 complete rows are needed, but there are 0",
        () -> LocalQr.fit(new double[0], new double[0]));
    cases.put(
        "needs at least 3 distinct",
        () -> LocalQr.fit(Numbers.tabulate(30, i -> i % 2), data.y(), plain.withDegree(2)));
    cases.put(
        "method must be \"fixed\"",
        () -> data.fit(plain.withBandwidth(1).withMethod(Method.BLEND)));
    cases.put("deriv must be", () -> data.fit(plain.withBandwidth(1)).predict(new double[1], 2));
    cases.put(
        "levels in tau is 201, above the limit",
        () -> data.fit(plain.withTau(Numbers.grid(0.1, 0.9, 201))));
    cases.put(
        "samples must be",
        () -> LocalQr.calibrate(data.x(), CalibrationOptions.defaults().withSamples(2_000_000)));
    cases.put(
        "squared number of bandwidths",
        () ->
            LocalQr.calibrate(
                data.x(),
                CalibrationOptions.defaults()
                    .withSamples(500_000)
                    .withBandwidths(Numbers.grid(1, 2, 90))));
    cases.put(
        "in increasing order",
        () -> LocalQr.calibrate(data.x(), CalibrationOptions.defaults().withBandwidths(2, 1)));
    cases.forEach(
        (expected, call) -> {
          String message = assertThrows(LqrException.class, call::run, expected).getMessage();
          assertTrue(message.contains(expected), message);
        });
  }
}
