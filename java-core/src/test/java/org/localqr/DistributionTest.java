package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/** Levels that were not fitted, centiles, prediction intervals, tails and shortfall. */
class DistributionTest {
  private static final FitOptions PLAIN = FitOptions.defaults();
  private static final double[] AT = Numbers.grid(0.03, 0.97, 48);
  private static final double[] LEVELS = {
    1e-6, 0.001, 0.03, 0.1, 0.1001, 0.37, 0.5, 0.62, 0.9, 0.97, 0.9999
  };

  private static double fan(double p, double x) {
    return Math.sin(6 * x) + (0.2 + 0.6 * x) * Numbers.normalQuantile(p);
  }

  /** From a quantile function of the level and x. */
  private static Synthetic drawn(DoubleBinaryOperator law, int n, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = random.doubles(n).toArray();
    return new Synthetic(x, Synthetic.map(x, v -> law.applyAsDouble(random.nextDouble(), v)));
  }

  private static void assertAscending(double[] values, double slack) {
    assertTrue(
        IntStream.range(1, values.length).allMatch(i -> values[i] >= values[i - 1] - slack),
        () -> Arrays.toString(values));
  }

  private static void assertRefused(String message, Executable call) {
    String found = assertThrows(LqrException.class, call).getMessage();
    assertTrue(found.contains(message), found);
  }

  static Stream<FitOptions> settings() {
    double[] x = drawn(DistributionTest::fan, 400, 1).x();
    return Stream.of(
        PLAIN,
        PLAIN.withTau(0.9, 0.1, 0.5),
        PLAIN.withTau(0.9).withPeriod(1),
        PLAIN.withTau(0.1).withWeights(Synthetic.map(x, v -> 1 + v)).withTime(x),
        PLAIN.withTau(0.37, 0.9).withBandwidth(0.1));
  }

  @ParameterizedTest
  @MethodSource("settings")
  void levelsKeepTheirOrderAndTheFittedValuesAndCentilesInvertThem(FitOptions options) {
    Fit fit = drawn(DistributionTest::fan, 400, 1).fit(options);
    double[][] levels = fit.predict(AT, LEVELS);
    for (int k = 0; k < LEVELS.length; k++) {
      double tau = LEVELS[k];
      assertArrayEquals(levels[k], fit.predict(AT, new double[] {tau})[0]);
      assertArrayEquals(
          Synthetic.map(AT, x -> tau), fit.cdf(AT, levels[k]), 1e-4 * Numbers.tail(tau));
      int fitted = Arrays.stream(fit.tau()).boxed().toList().indexOf(tau);
      assertTrue(fitted < 0 || Arrays.equals(fit.predict(AT)[fitted], levels[k]));
    }
    IntStream.range(0, AT.length)
        .forEach(i -> assertAscending(Numbers.tabulate(LEVELS.length, k -> levels[k][i]), 0));
    assertTrue(Synthetic.meanError(levels[7], AT, x -> fan(0.62, x)) < 0.1);
  }

  @Test
  void answersDependOnNeitherThreadsNorRowOrderNorUnits() {
    Synthetic data = drawn(DistributionTest::fan, 300, 2);
    double[] x = Numbers.tabulate(300, i -> data.x()[299 - i]);
    double[] y = Numbers.tabulate(300, i -> 8 * data.y()[299 - i]);
    double[][] other = LocalQr.fit(x, y, PLAIN.withThreads(1)).predict(AT, LEVELS);
    double[][] levels = data.fit(PLAIN).predict(AT, LEVELS);
    IntStream.range(0, LEVELS.length)
        .forEach(k -> assertArrayEquals(Synthetic.map(levels[k], v -> 8 * v), other[k], 1e-9));
  }

  @Test
  void centilesAreAccurateAndFiniteFarOut() {
    Fit fit = drawn(DistributionTest::fan, 8000, 3).fit(PLAIN);
    double[] truth = Numbers.tabulate(1000, Numbers::scattered);
    double[] x = Numbers.grid(0.001, 0.999, 1000);
    double[] found = fit.cdf(x, Numbers.tabulate(1000, i -> fan(truth[i], x[i])));
    assertTrue(
        Numbers.sum(Numbers.tabulate(1000, i -> Math.abs(found[i] - truth[i]))) / 1000 < 0.012);
    double[] far = fit.cdf(new double[] {0.5}, new double[] {-1e300, -3, 3, 1e300});
    assertTrue(0 < far[0] && far[0] < far[1] && far[1] < 1e-4, Arrays.toString(far));
    assertTrue(1 - 1e-4 < far[2] && far[2] < far[3] && far[3] < 1, Arrays.toString(far));
    double[] slopes =
        fit.predict(new double[][] {AT}, 1, Extrapolation.CONSTANT, new double[] {0.84})[0];
    assertTrue(Synthetic.meanError(slopes, AT, v -> 6 * Math.cos(6 * v) + 0.6) < 0.5);
  }

  @Test
  void surfacesAnswerToo() {
    Synthetic data = drawn(DistributionTest::fan, 500, 4);
    double[][] x = {data.x(), Numbers.tabulate(500, Numbers::scattered)};
    Fit fit = LocalQr.fit(x, data.y(), PLAIN.withPeriod(Double.NaN, 1));
    double[][] at = {AT, Synthetic.map(AT, v -> 3 * v)};
    double[] level = fit.predict(at, 0, Extrapolation.CONSTANT, new double[] {0.8})[0];
    assertTrue(Synthetic.meanError(level, AT, v -> fan(0.8, v)) < 0.15);
    assertArrayEquals(Synthetic.map(AT, v -> 0.8), fit.cdf(at, level), 1e-9);
    assertEquals(0.5, Numbers.sum(fit.cdf()) / 500, 0.02);
  }

  @Test
  void zerosAreAJumpAndAFloor() {
    Fit fit =
        drawn((p, x) -> Math.max(0, -Math.log((1 - p) / (0.15 + 0.7 * x))), 3000, 5).fit(PLAIN);
    assertTrue(Synthetic.meanError(fit.cdf(AT, new double[] {0}), AT, x -> 0.85 - 0.7 * x) < 0.025);
    assertArrayEquals(new double[AT.length], fit.cdf(AT, new double[] {-1e-9}));
    assertArrayEquals(new double[AT.length], fit.predict(AT, new double[] {1e-6})[0]);
    assertArrayEquals(new double[AT.length], fit.shortfall(AT, 0.02)[0]);
  }

  @Test
  void noLinePassesAFloor() {
    Fit fit =
        drawn((p, x) -> Math.max(0, 3 - 3 * x + Numbers.normalQuantile(p)), 500, 6)
            .fit(PLAIN.withTau(0.9));
    for (double[] level :
        fit.predict(new double[][] {{-9, 9}}, 0, Extrapolation.LINEAR, new double[] {0.3, 0.9})) {
      assertTrue(level[0] > 10 && level[1] == 0, Arrays.toString(level));
    }
    assertEquals(0, fit.predict(new double[][] {{9}}, 0, Extrapolation.LINEAR)[0][0]);
  }

  @Test
  void countsJumpAtEachWholeNumber() {
    DoubleBinaryOperator law =
        (p, x) ->
            new PoissonDistribution(null, 1 + 5 * x, 1e-12, 1000).inverseCumulativeProbability(p);
    Fit fit = drawn(law, 2000, 7).fit(PLAIN);
    double[] found = fit.cdf(AT, new double[] {3});
    assertTrue(
        Synthetic.meanError(
                found, AT, x -> new PoissonDistribution(1 + 5 * x).cumulativeProbability(3))
            < 0.025);
    assertArrayEquals(
        fit.cdf(new double[] {0.1}, new double[] {3}),
        fit.cdf(new double[] {0.1}, new double[] {3.9}));
    for (double[] level : fit.predict(AT, new double[] {1e-6, 0.1, 0.9, 0.99999})) {
      assertTrue(Arrays.stream(level).allMatch(count -> count >= 0 && count == Math.rint(count)));
    }
  }

  @Test
  void fillValuesInOneStretchLeaveTheRestAlone() {
    Fit fit = drawn((p, x) -> x > 0.8 && p > 0.7 ? 1e36 * (1 + p) : fan(p, x), 1000, 15).fit(PLAIN);
    double[] at = Numbers.grid(0.05, 0.6, 20);
    assertTrue(
        Synthetic.meanError(fit.predict(at, new double[] {0.9})[0], at, x -> fan(0.9, x)) < 0.15);
  }

  @Test
  void copiedRowsMakeNoPointMass() {
    Synthetic once = drawn(DistributionTest::fan, 150, 8);
    Fit fit =
        LocalQr.fit(
            Numbers.tabulate(1500, i -> once.x()[i % 150]),
            Numbers.tabulate(1500, i -> once.y()[i % 150]),
            PLAIN);
    assertArrayEquals(
        Synthetic.map(AT, x -> 0.3), fit.cdf(AT, fit.predict(AT, new double[] {0.3})[0]), 1e-9);
  }

  @Test
  void levelsBesideAGapBetweenTwoModesStayInTheirMode() {
    DoubleBinaryOperator fork =
        (p, x) ->
            p < 0.35
                ? -2 - 3 * x + 0.2 * Numbers.normalQuantile(p / 0.35)
                : 0.2 * Numbers.normalQuantile((p - 0.35) / 0.65);
    double[] found = drawn(fork, 1500, 9).fit(PLAIN).predict(AT, new double[] {0.25})[0];
    assertTrue(Synthetic.meanError(found, AT, x -> fork.applyAsDouble(0.25, x)) < 0.1);
  }

  @Test
  void levelsMayLeaveTheRangeOfYButNeverTheBounds() {
    Synthetic data = drawn((p, x) -> 10 * x + Numbers.normalQuantile(p), 300, 10);
    double top = Numbers.sorted(data.y())[299];
    double[] end = {Numbers.sorted(data.x())[299]};
    double[][] free = data.fit(PLAIN).predict(end, new double[] {0.99, 0.99999});
    assertEquals(10 * end[0] + Numbers.normalQuantile(0.99), free[0][0], 0.6);
    assertTrue(free[1][0] > top + 0.1);
    Fit bounded = data.fit(PLAIN.withBounds(-9, top + 0.1));
    assertEquals(top + 0.1, bounded.predict(end, new double[] {0.99999})[0][0]);
    assertArrayEquals(new double[] {0, 1}, bounded.cdf(end, new double[] {-10, top + 0.1}));
  }

  @Test
  void everyLevelHasTheShape() {
    Synthetic data =
        drawn((p, x) -> 2 * x * x + (0.6 - 0.4 * x) * Numbers.normalQuantile(p), 250, 11);
    for (Shape shape : List.of(Shape.INCREASING, Shape.CONVEX)) {
      // Beyond the data, a convex level may run into a fitted one.
      double beyond = shape == Shape.CONVEX ? -0.02 : 2;
      double[][] at = {Numbers.grid(-beyond, 1 + beyond, 1500)};
      Fit fit = data.fit(PLAIN.withTau(0.1, 0.5).withShape(shape));
      for (double[] level : fit.predict(at, 0, Extrapolation.LINEAR, LEVELS)) {
        assertAscending(
            shape == Shape.CONVEX ? Numbers.tabulate(1499, i -> level[i + 1] - level[i]) : level,
            1e-9);
      }
    }
  }

  @Test
  void predictionIntervalsCoverNewRowsEvenAfterFewRows() {
    double covered = 0;
    for (int seed = 0; seed < 12; seed++) {
      Table limits =
          drawn(DistributionTest::fan, 80, seed).fit(PLAIN).bands(AT, 0.9, BandType.PREDICTION);
      for (int i = 0; i < AT.length; i++) {
        double centre = Math.sin(6 * AT[i]);
        double spread = 0.2 + 0.6 * AT[i];
        covered +=
            Numbers.normalProbability((limits.column("upper")[i] - centre) / spread)
                - Numbers.normalProbability((limits.column("lower")[i] - centre) / spread);
      }
    }
    assertEquals(0.905, covered / 12 / AT.length, 0.025);
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 12})
  void predictionIntervalsAllowForTheErrorOfAHandfulOfRows(int rows) {
    int samples = 200;
    double covered = 0;
    for (int seed = 0; seed < samples; seed++) {
      Synthetic data = drawn((p, x) -> 50 + x + Numbers.normalQuantile(p), rows, seed);
      double[] sorted = Numbers.sorted(data.x());
      double[] at = Numbers.grid(sorted[0], sorted[rows - 1], 10);
      Table limits = data.fit(PLAIN).bands(at, 0.9, BandType.PREDICTION);
      for (int i = 0; i < at.length; i++) {
        covered +=
            Numbers.normalProbability(limits.column("upper")[i] - 50 - at[i])
                - Numbers.normalProbability(limits.column("lower")[i] - 50 - at[i]);
      }
    }
    assertEquals(0.9, covered / samples / 10, 0.055);
  }

  @Test
  void predictionIntervalsLeaveTheRangeOfYButKeepItsSignAndBoundsAndShape() {
    double[] x = Numbers.grid(0, 1, 7);
    double[] y = {0.3, 1.9, 0.2, 2.5, 0.9, 3.1, 1.4};
    Table free = LocalQr.fit(x, y, PLAIN).bands(AT, 0.99, BandType.PREDICTION);
    assertArrayEquals(new double[AT.length], free.column("lower"));
    assertTrue(Arrays.stream(free.column("upper")).allMatch(limit -> limit > 4));
    Table negative =
        LocalQr.fit(x, Synthetic.map(y, v -> -v), PLAIN.withBounds(-4, 9))
            .bands(AT, 0.99, BandType.PREDICTION);
    assertArrayEquals(Numbers.filled(AT.length, -4), negative.column("lower"));
    assertArrayEquals(new double[AT.length], negative.column("upper"));
    Table rising =
        drawn(DistributionTest::fan, 25, 16)
            .fit(PLAIN.withShape(Shape.INCREASING))
            .bands(AT, 0.9, BandType.PREDICTION);
    assertAscending(rising.column("lower"), 1e-9);
    assertAscending(rising.column("upper"), 1e-9);
  }

  @Test
  void predictionIntervalsOfCountsAreCounts() {
    Table limits =
        drawn((p, x) -> Math.floor(4 * p + x), 80, 17)
            .fit(PLAIN)
            .bands(AT, 0.6, BandType.PREDICTION);
    for (String side : List.of("lower", "upper")) {
      assertTrue(Arrays.stream(limits.column(side)).allMatch(v -> v >= 0 && v == Math.rint(v)));
    }
  }

  @Test
  void wildRowsDoNotWidenPredictionIntervalsElsewhere() {
    Synthetic data = drawn((p, x) -> (x > 0.9 ? 1e9 : 1) * Numbers.normalQuantile(p), 2000, 18);
    Table limits = data.fit(PLAIN).bands(new double[] {0.3}, 0.9, BandType.PREDICTION);
    assertEquals(3.29, limits.column("upper")[0] - limits.column("lower")[0], 0.6);
    Table band = data.fit(PLAIN).bands(Numbers.grid(0.1, 0.6, 200), 0.9, BandType.POINTWISE);
    // Nor does a band leap between the rows, as it would if it feared such values there.
    double[] upper = band.column("upper");
    assertArrayEquals(Arrays.copyOf(upper, 199), Arrays.copyOfRange(upper, 1, 200), 0.1);
  }

  @Test
  void heavyTailsGiveFarLevelsAndShortfallOrSayThatThereIsNoMean() {
    TDistribution noise = new TDistribution(3);
    Synthetic data = drawn((p, x) -> (1 + x) * noise.inverseCumulativeProbability(p), 8000, 12);
    data.y()[0] = 1e30;
    Fit fit = data.fit(PLAIN);
    double[] middle = {0.5};
    assertEquals(1, fit.predict(middle, new double[] {0.9995})[0][0] / (1.5 * 12.924), 0.25);
    // The mean of t with 3 degrees beyond its 0.975 quantile.
    assertEquals(-1, fit.shortfall(middle, 0.025)[0][0] / (1.5 * 5.04), 0.12);
    assertEquals(
        0, fit.shortfall(new double[][] {middle}, new double[] {1e-6}, Tail.UPPER)[0][0], 0.15);
    assertEquals(List.of(), fit.warnings());
    Fit wild = drawn((p, x) -> Math.pow(1 - p, -1.5), 2000, 13).fit(PLAIN);
    assertEquals(Double.POSITIVE_INFINITY, wild.shortfall(middle, 0.9)[0][0]);
    assertTrue(wild.warnings().get(0).contains("has no mean"));
  }

  @Test
  void whatCannotBeAnsweredIsRefusedByItsCause() {
    Synthetic data = drawn(DistributionTest::fan, 60, 14);
    Fit fit = data.fit(PLAIN);
    assertRefused("tau must be", () -> fit.predict(AT, new double[] {1}));
    assertRefused("tau must be", () -> fit.shortfall(AT, Double.NaN));
    assertRefused("at has 48 values and y has 2", () -> fit.cdf(AT, new double[2]));
    Fit surface = LocalQr.fit(new double[][] {data.x(), data.y()}, data.y(), PLAIN);
    assertRefused(
        "the same length", () -> surface.cdf(new double[][] {{0.5}, AT}, new double[AT.length]));
    assertRefused(
        "0 for a prediction interval",
        () -> fit.bands(new double[][] {AT}, 0.9, BandType.PREDICTION, 1, Extrapolation.CONSTANT));
    assertRefused("\"squared\"", data.fit(PLAIN.withLoss(Loss.SQUARED))::cdf);
    assertRefused("noncrossing", data.fit(PLAIN.withTau(0.2, 0.8).withNoncrossing(false))::cdf);
    double[] missing =
        fit.cdf(
            new double[] {Double.NaN, 0.5, 0.5},
            new double[] {0, Double.NaN, Double.POSITIVE_INFINITY});
    assertArrayEquals(new double[] {Double.NaN, Double.NaN, 1}, missing);
  }
}
