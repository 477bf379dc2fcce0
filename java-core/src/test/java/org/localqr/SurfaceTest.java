package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

class SurfaceTest {
  private static double edge(double[] p) {
    return p[0] + (p[1] > 0.3 + 0.4 * p[0] ? 2 : 0);
  }

  private static double smooth(double[] p) {
    return Math.sin(4 * p[0]) * Math.cos(3 * p[1]);
  }

  private static double[][] uniform(int predictors, int n, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    return Stream.generate(() -> random.doubles(n).toArray())
        .limit(predictors)
        .toArray(double[][]::new);
  }

  private static double[] heights(ToDoubleFunction<double[]> surface, double[][] x, double noise) {
    SplittableRandom random = new SplittableRandom(77);
    return Numbers.tabulate(
        x[0].length,
        i ->
            surface.applyAsDouble(Numbers.tabulate(x.length, axis -> x[axis][i]))
                + noise * random.nextGaussian());
  }

  private static double error(Fit fit, ToDoubleFunction<double[]> surface, int predictors) {
    double[][] at = uniform(predictors, 600, 5);
    double[] estimates = fit.predict(at, 0)[0];
    double[] truth = heights(surface, at, 0);
    return Numbers.sum(Numbers.tabulate(truth.length, i -> Math.abs(estimates[i] - truth[i])))
        / truth.length;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theDefaultAgainstTheBestFixedBandwidth(boolean edge) {
    ToDoubleFunction<double[]> surface = edge ? SurfaceTest::edge : SurfaceTest::smooth;
    double[][] x = uniform(2, 4000, 1);
    double[] y = heights(surface, x, 0.3);
    double best =
        DoubleStream.iterate(0.08, h -> h < 1.2, h -> 1.3 * h)
            .map(h -> error(LocalQr.fit(x, y, FitOptions.defaults().withBandwidth(h)), surface, 2))
            .min()
            .orElseThrow();
    double ratio = error(LocalQr.fit(x, y, FitOptions.defaults()), surface, 2) / best;
    System.out.printf(
        Locale.ROOT,
        "Surface with%s an edge: %.2f of the best fixed bandwidth's error%n",
        edge ? "" : "out",
        ratio);
    assertTrue(ratio < (edge ? 1 : 1.15));
  }

  @ParameterizedTest
  @CsvSource({"2, BLEND, 20000", "3, BLEND, 1000", "4, BLEND, 1000", "2, POINTWISE, 600"})
  void findsAPlaneWithItsGradient(int predictors, Method method, int n) {
    ToDoubleFunction<double[]> plane = p -> 3 * p[0] - 2 * p[predictors - 1];
    double[][] x = uniform(predictors, n, 2);
    Fit fit = LocalQr.fit(x, heights(plane, x, 0.1), FitOptions.defaults().withMethod(method));
    assertTrue(error(fit, plane, predictors) < 1.2 / Math.sqrt(n));
    double[][] gradient = fit.predict(uniform(predictors, 21, 3), 1);
    assertArrayEquals(
        new double[] {3, -2},
        new double[] {Numbers.median(gradient[0]), Numbers.median(gradient[predictors - 1])},
        0.1);
  }

  @Test
  void manyRowsStillFindSmallDetail() {
    ToDoubleFunction<double[]> spike =
        p -> p[0] + Math.exp(-Numbers.square(Math.hypot(p[0] - 0.3, p[1] - 0.6) / 0.04));
    double[][] x = uniform(2, 40_000, 4);
    Fit fit = LocalQr.fit(x, heights(spike, x, 0.2), FitOptions.defaults());
    assertEquals(1.3, fit.predict(new double[][] {{0.3}, {0.6}}, 0)[0][0], 0.3);
    assertEquals(0, error(fit, spike, 2), 0.015);
  }

  @Test
  void ballsOfFewerBinsThanTermsLeaveNoRipples() {
    ToDoubleFunction<double[]> crease = p -> Math.abs(p[0] - p[1]);
    double[][] x = uniform(4, 20_000, 5);
    Fit fit = LocalQr.fit(x, heights(crease, x, 0.002), FitOptions.defaults().withDegree(2));
    assertEquals(0, error(fit, crease, 4), 0.012);
  }

  private static double covered(Fit fit, ToDoubleFunction<double[]> surface, int predictors) {
    double[][] at = uniform(predictors, 600, 5);
    double[] truth = heights(surface, at, 0);
    Table bands = fit.bands(at, 0.95, BandType.POINTWISE);
    double[] lower = bands.column("lower");
    double[] upper = bands.column("upper");
    return Numbers.sum(
            Numbers.tabulate(600, i -> lower[i] <= truth[i] && truth[i] <= upper[i] ? 1 : 0))
        / 600;
  }

  @Test
  void theStepsOfACoarseLatticeBiasNeitherValuesNorBands() {
    ToDoubleFunction<double[]> bowl = p -> 8 * Numbers.dot(p, p);
    double[][] x = uniform(4, 20_000, 11);
    Fit fit = LocalQr.fit(x, heights(bowl, x, 0.1), FitOptions.defaults().withDegree(2));
    // Chords between the true values of 11 nodes would be 0.053 too high.
    assertEquals(0, error(fit, bowl, 4), 0.02);
    assertTrue(covered(fit, bowl, 4) > 0.92);
  }

  @Test
  void bandsAllowForTheBiasAlongCreases() {
    ToDoubleFunction<double[]> largest = p -> 3 * Numbers.range(p)[1];
    double covered = 0;
    for (int seed = 20; seed < 24; seed++) {
      double[][] x = uniform(4, 1000 + seed, seed);
      FitOptions options = FitOptions.defaults();
      covered += covered(LocalQr.fit(x, heights(largest, x, 0.3), options), largest, 4) / 4;
    }
    assertTrue(covered > 0.88, "covered " + covered);
  }

  @Test
  void bandsAllowForSkewedNoiseAtAnUpperLevel() {
    ToDoubleFunction<double[]> log = p -> Math.cos(5 * p[0]) + 1.5 * p[1] * p[1];
    double above = 0.4 * Numbers.normalQuantile(0.9);
    double covered = 0;
    for (int seed = 30; seed < 46; seed++) {
      double[][] x = uniform(2, 1000 + seed, seed);
      double[] y = Arrays.stream(heights(log, x, 0.4)).map(Math::exp).toArray();
      Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withTau(0.9));
      covered += covered(fit, p -> Math.exp(log.applyAsDouble(p) + above), 2) / 16;
    }
    // Other seeds give 0.87 to 0.92. Bands that ignore the skew and the bias cover 0.77.
    assertTrue(covered > 0.83, "covered " + covered);
  }

  @Test
  void manyRowsOfAGentleSumGetBandsThatCover() {
    ToDoubleFunction<double[]> sum = p -> Math.sin(3 * p[0]) + p[1] * p[1] + p[2];
    double[][] x = uniform(3, 30_000, 12);
    Fit fit = LocalQr.fit(x, heights(sum, x, 0.3), FitOptions.defaults());
    // One quadratic for all rows misses by 0.013.
    assertEquals(0, error(fit, sum, 3), 0.009);
    assertTrue(covered(fit, sum, 3) > 0.8);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, -1})
  void amountsWithManyZerosKeepTheirFarLevels(double sign) {
    double[][] x = uniform(3, 2000, 13);
    SplittableRandom random = new SplittableRandom(14);
    double[] y =
        Numbers.tabulate(
            2000,
            i ->
                random.nextDouble() < 0.2 + 0.6 * x[0][i]
                    ? sign * Math.exp(x[1][i] + x[2][i] + 0.3 * random.nextGaussian())
                    : 0);
    ToDoubleFunction<double[]> truth =
        p -> sign * Math.exp(p[1] + p[2] - 0.3 * Numbers.normalQuantile(0.1 / (0.2 + 0.6 * p[0])));
    Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withTau(0.5 + 0.4 * sign));
    assertEquals(0, error(fit, truth, 3), 0.45);
  }

  /** The median is a sum, but the upper tail is long only at its middle value. */
  private static boolean warnsOfTurningSkew(long seed) {
    double[][] x = uniform(3, 4000, seed);
    SplittableRandom random = new SplittableRandom(seed + 100);
    double[] y =
        Numbers.tabulate(
            4000,
            i -> {
              double centre = 3 * ((x[0][i] > 0.5 ? 1 : 0) + (x[1][i] > 0.5 ? 1 : 0));
              double z = random.nextGaussian();
              return centre + (z > 1 && centre == 3 ? 1 + 4 * (z - 1) : z) / 4;
            });
    Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withTau(0.95));
    fit.bands(uniform(3, 5, 1), 0.95, BandType.POINTWISE);
    return fit.warnings().toString().contains("giving a degree")
        && fit.note().orElse("").startsWith("A sum of terms does not fit");
  }

  @Test
  void borrowedTermsWarnOfTheirMisfit() {
    // One sample in six gets a remainder, and is then no sum.
    assertTrue(IntStream.range(0, 5).filter(SurfaceTest::warnsOfTurningSkew).count() >= 2);
  }

  @Test
  void aPeriodJoinsTheEndsOfItsPredictorAlone() {
    ToDoubleFunction<double[]> surface = p -> p[0] + Math.sin(2 * Math.PI * p[1]);
    double[][] x = uniform(2, 1500, 6);
    for (FitOptions options :
        List.of(FitOptions.defaults(), FitOptions.defaults().withBandwidth(0.4))) {
      Fit fit = LocalQr.fit(x, heights(surface, x, 0.2), options.withPeriod(Double.NaN, 1));
      double[] seam = fit.predict(new double[][] {{0.5, 0.5, 0.9}, {1e-9, -1e-9, 3}}, 0)[0];
      assertEquals(seam[0], seam[1], 1e-6);
      assertEquals(0.4, seam[2] - seam[0], 0.15);
      assertTrue(error(fit, surface, 2) < 0.06);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {999, -9999, 1e37, -1e37})
  void oneRowFarOutInEveryPredictorDoesNoHarm(double far) {
    double[][] x = uniform(2, 1000, 9);
    double[] y = heights(SurfaceTest::smooth, x, 0.2);
    x[0][0] = x[1][0] = far;
    assertEquals(0, error(LocalQr.fit(x, y, FitOptions.defaults()), SurfaceTest::smooth, 2), 0.05);
  }

  @Test
  void pointwiseIntervalsCover() {
    double[][] at = uniform(2, 200, 7);
    double[] truth = heights(SurfaceTest::smooth, at, 0);
    double covered =
        IntStream.range(0, 10)
            .mapToDouble(
                seed -> {
                  double[][] x = uniform(2, 1000 + seed, seed + 10);
                  Table bands =
                      LocalQr.fit(x, heights(SurfaceTest::smooth, x, 0.3), FitOptions.defaults())
                          .bands(at, 0.95, BandType.POINTWISE);
                  return IntStream.range(0, 200)
                          .filter(
                              i ->
                                  bands.column("lower")[i] <= truth[i]
                                      && truth[i] <= bands.column("upper")[i])
                          .count()
                      / 2000.0;
                })
            .sum();
    System.out.printf(Locale.ROOT, "Surface intervals cover %.3f%n", covered);
    assertTrue(covered > 0.92);
  }

  @Property(tries = 40, seed = "1")
  void tiedAndSmallDesignsGiveFiniteResults(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int n = new int[] {15, 40, 300}[random.nextInt(3)];
    double[][] x =
        IntStream.range(0, 2 + random.nextInt(2))
            .mapToObj(
                axis -> {
                  int values = new int[] {2, 5, 1000}[random.nextInt(3)];
                  return Numbers.tabulate(n, i -> i < 8 ? i >> axis & 1 : random.nextInt(values));
                })
            .toArray(double[][]::new);
    double[] y = Numbers.tabulate(n, i -> random.nextInt(seed % 2 == 0 ? 3 : 1000));
    FitOptions options =
        random.nextBoolean()
            ? FitOptions.defaults()
            : FitOptions.defaults().withBandwidth(0.5).withDegree(random.nextInt(3));
    Fit fit = LocalQr.fit(x, y, options);
    for (double[] values :
        List.of(
            fit.fitted()[0],
            fit.summary().column("loss"),
            fit.bands(x, 0.9, BandType.POINTWISE).column("upper"),
            fit.path(x).column("estimate"))) {
      assertTrue(Arrays.stream(values).allMatch(Double::isFinite));
    }
  }
}
