package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/** Series and repeated measures. */
class DependenceTest {
  private static final double[] AT = Numbers.grid(0.02, 0.98, 49);
  private static final FitOptions PLAIN = FitOptions.defaults();

  private static double trend(double x) {
    return Math.sin(2 * Math.PI * x);
  }

  private static double error(double[] curve) {
    return Synthetic.meanError(curve, AT, DependenceTest::trend);
  }

  private static Synthetic series(int n, double correlation, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = Numbers.tabulate(n, i -> (i + 0.5) / n);
    double[] y = new double[n];
    double noise = random.nextGaussian();
    for (int i = 0; i < n; i++) {
      noise =
          correlation * noise + Math.sqrt(1 - correlation * correlation) * random.nextGaussian();
      y[i] = trend(x[i]) + 0.5 * noise;
    }
    return new Synthetic(x, y);
  }

  /** Each run of ten rows is a subject, seen within a twentieth of x. */
  private static Synthetic visits(int subjects, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] starts = random.doubles(subjects, 0, 0.95).toArray();
    double[] effects = Numbers.tabulate(subjects, i -> 0.45 * random.nextGaussian());
    double[] x = Numbers.tabulate(10 * subjects, i -> starts[i / 10] + 0.05 * random.nextDouble());
    return new Synthetic(
        x,
        Numbers.tabulate(
            x.length, i -> trend(x[i]) + effects[i / 10] + 0.2 * random.nextGaussian()));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void peaksAboveWhiteNoiseAreKept(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = random.doubles(500).toArray();
    double[] centres = {0.15, 0.4, 0.46, 0.8};
    double[] y =
        Synthetic.map(
            x,
            v ->
                0.3 * random.nextExponential()
                    + Numbers.sum(
                        Synthetic.map(centres, c -> 2 * Math.exp(-1000 * (v - c) * (v - c)))));
    double[] tops = LocalQr.fit(x, y, PLAIN.withTau(0.1).withTime(x)).predict(centres)[0];
    assertTrue(Numbers.sorted(tops)[0] > 1.5);
  }

  private static String[] subjects(int rows) {
    return IntStream.range(0, rows).mapToObj(row -> "s" + row / 10).toArray(String[]::new);
  }

  private static double covered(Table bands) {
    return IntStream.range(0, AT.length)
            .filter(
                i ->
                    bands.column("lower")[i] <= trend(AT[i])
                        && trend(AT[i]) <= bands.column("upper")[i])
            .count()
        / (double) AT.length;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theCurveIsLevelWithTheBestBandwidthAndItsBandsCover(boolean clustered) {
    int samples = 40;
    double named = 0;
    double coverage = 0;
    double[] fixed = new double[5];
    for (int seed = 0; seed < samples; seed++) {
      Synthetic data = clustered ? visits(150, seed) : series(3000, 0.85, seed);
      Fit fit = data.fit(clustered ? PLAIN.withCluster(subjects(1500)) : PLAIN.withTime(data.x()));
      named += error(fit.predict(AT)[0]);
      coverage += covered(fit.bands(AT, 0.95, BandType.POINTWISE)) / samples;
      for (int k = 0; k < fixed.length; k++) {
        fixed[k] += error(data.fit(PLAIN.withBandwidth(0.07 + 0.03 * k)).predict(AT)[0]);
      }
    }
    assertTrue(named <= Numbers.sorted(fixed)[0], named + " against " + Arrays.toString(fixed));
    assertTrue(coverage >= 0.9, "coverage " + coverage);
  }

  @ParameterizedTest
  @EnumSource
  void timeHelpsInEverySetting(Setting setting) {
    double named = 0;
    double plain = 0;
    for (int seed = 0; seed < 3; seed++) {
      Synthetic data = series(2000, 0.85, seed);
      double[] times = setting == Setting.GROUP ? Numbers.joined(data.x(), data.x()) : data.x();
      named += error(setting.curve(data, PLAIN.withTime(times), AT));
      plain += error(setting.curve(data, PLAIN, AT));
    }
    assertTrue(named < 0.9 * plain, named + " against " + plain);
  }

  @ParameterizedTest
  @EnumSource
  void timeWidensTheBandsOfEveryMethod(Method method) {
    double coverage = 0;
    double widening = 0;
    for (int seed = 1; seed <= 4; seed++) {
      Synthetic data = series(1500, 0.8, seed);
      Fit fit = data.fit(PLAIN.withMethod(method).withTime(data.x()));
      coverage += covered(fit.bands(AT, 0.95, BandType.POINTWISE)) / 4;
      widening += leastMargin(fit) / leastMargin(data.fit(PLAIN.withMethod(method))) / 4;
    }
    assertTrue(widening > 1.2, "widening " + widening);
    assertTrue(coverage > 0.85, "coverage " + coverage);
  }

  private static double leastMargin(Fit fit) {
    Table bands = fit.bands(AT, 0.95, BandType.POINTWISE);
    return Numbers.sorted(
        Numbers.tabulate(AT.length, i -> bands.column("upper")[i] - bands.column("estimate")[i]))[
        0];
  }

  @Test
  void aSeriesTooLongToFitWholeIsNotFollowed() {
    Synthetic data = series(60_000, 0.97, 1);
    assertTrue(error(data.fit(PLAIN.withTime(data.x())).predict(AT)[0]) < 0.06);
  }

  @Test
  void independentRowsLoseLittle() {
    double[] errors = new double[3];
    for (int seed = 0; seed < 12; seed++) {
      Synthetic data = Synthetic.around(DependenceTest::trend, 0.5, 600, seed);
      errors[0] += error(data.fit(PLAIN).predict(AT)[0]);
      errors[1] += error(data.fit(PLAIN.withTime(data.x())).predict(AT)[0]);
      errors[2] += error(data.fit(PLAIN.withCluster(subjects(600))).predict(AT)[0]);
    }
    assertTrue(Math.max(errors[1], errors[2]) < 1.1 * errors[0], Arrays.toString(errors));
  }

  @Test
  void rowOrderLabelsThreadsAndTheUnitOfTimeChangeNothing() {
    Synthetic exact = visits(60, 1);
    // Rounding ties rows of different clusters.
    double[] x = Synthetic.map(exact.x(), v -> Math.rint(40 * v) / 40);
    double[] y = Synthetic.map(exact.y(), v -> Math.rint(5 * v));
    double[] expected =
        LocalQr.fit(
                x,
                y,
                PLAIN
                    .withCluster(subjects(600))
                    .withTime(Numbers.tabulate(600, i -> i % 10))
                    .withThreads(1))
            .predict(AT)[0];
    List<Integer> order = new ArrayList<>(IntStream.range(0, 600).boxed().toList());
    Collections.shuffle(order, new Random(1));
    FitOptions relabelled =
        PLAIN
            .withCluster(order.stream().map(row -> "" + row / 10 * 37 % 61).toArray(String[]::new))
            .withTime(Numbers.tabulate(600, i -> 1.7e9 + 86_400 * (order.get(i) % 10)))
            .withThreads(3);
    assertArrayEquals(
        expected,
        LocalQr.fit(
                Numbers.tabulate(600, i -> x[order.get(i)]),
                Numbers.tabulate(600, i -> y[order.get(i)]),
                relabelled)
            .predict(AT)[0]);
  }

  @Test
  void aRowWithoutItsClusterOrTimeIsDropped() {
    Synthetic data = visits(30, 1);
    String[] labels = subjects(300);
    double[] times = data.x().clone();
    labels[3] = null;
    times[7] = Double.NaN;
    assertEquals(2, data.fit(PLAIN.withCluster(labels).withTime(times)).dropped());
  }

  @Test
  void fewClustersGetAWarning() {
    assertTrue(
        visits(8, 1)
            .fit(PLAIN.withCluster(subjects(80)))
            .warnings()
            .toString()
            .contains("too few clusters (8)"));
    assertEquals(List.of(), visits(30, 1).fit(PLAIN.withCluster(subjects(300))).warnings());
  }

  @Test
  void theSummaryNamesTheCureForCorrelatedRowsAlone() {
    Synthetic data = series(1000, 0.7, 1);
    assertTrue(data.fit(PLAIN).toString().contains("Give time for a series"));
    assertTrue(data.fit(PLAIN.withTime(data.x())).note().isEmpty());
    List<DoubleUnaryOperator> curves =
        List.of(x -> x, x -> 3 * Math.floor(9 * x), x -> Math.sin(60 * x));
    long alarms =
        IntStream.range(0, 200)
            .filter(
                seed ->
                    Synthetic.around(curves.get(seed % 3), 0.4, 500, seed)
                        .fit(PLAIN.withBandwidth(0.1))
                        .note()
                        .isPresent())
            .count();
    assertTrue(alarms <= 2, alarms + " false alarms");
  }
}
