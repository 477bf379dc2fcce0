package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/** What the fitted curves look like. */
class CurvesTest {
  /** Fits in the ranks of x must not make a step between every two close rows. */
  @ParameterizedTest
  @ValueSource(ints = {150, 400, 1500})
  void theSlopeOfALineHasNoSpikeOnASkewedDesign(int rows) {
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed);
      double[] x = Numbers.tabulate(rows, i -> Math.exp(0.6 * random.nextGaussian()));
      double[] y = Numbers.tabulate(rows, i -> 2 * x[i] + 0.2 * random.nextGaussian());
      double[] slopes = LocalQr.fit(x, y).predict(Numbers.grid(0.5, 2, 2000), 1)[0];
      assertArrayEquals(Numbers.tabulate(slopes.length, i -> 2), slopes, 1);
    }
  }

  private static final double[] AT = Numbers.grid(0.02, 0.98, 481);

  @ParameterizedTest
  @ValueSource(ints = {1000, 50_000})
  void theBlendIsSmoothAndItsSlopeIsTheCurves(int n) {
    Fit fit = Synthetic.wave(n, 4).fit(FitOptions.defaults());
    double[] slopes = fit.predict(AT, 1)[0];
    double[] here = fit.predict(AT)[0];
    double[] ahead = fit.predict(Synthetic.map(AT, x -> x + 1e-7))[0];
    assertArrayEquals(Numbers.tabulate(AT.length, i -> (ahead[i] - here[i]) / 1e-7), slopes, 0.01);
    assertTrue(Synthetic.meanError(slopes, AT, x -> 6 * Math.cos(6 * x)) < 0.5);
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 50_000})
  void theBlendBeatsTheRuleOfThumb(int n) {
    ToDoubleFunction<Method> error =
        method ->
            IntStream.range(0, 4)
                .mapToDouble(
                    seed ->
                        Synthetic.meanError(
                            Synthetic.wave(n, seed)
                                .fit(FitOptions.defaults().withMethod(method))
                                .predict(AT)[0],
                            AT,
                            x -> Math.sin(6 * x)))
                .sum();
    assertTrue(error.applyAsDouble(Method.BLEND) < 0.8 * error.applyAsDouble(Method.FIXED));
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 50_000})
  void theBlendKeepsAJumpSharp(int n) {
    Fit fit = Synthetic.around(x -> x < 0.5 ? 0 : 3, 0.5, n, 5).fit(FitOptions.defaults());
    assertArrayEquals(new double[] {0, 3}, fit.predict(new double[] {0.495, 0.505})[0], 0.15);
  }

  @Test
  void theShareBelowFollowsAFastChangingSpread() {
    SplittableRandom random = new SplittableRandom(1);
    double[] x = random.doubles(10_000).toArray();
    double[] y = Synthetic.map(x, value -> Math.log(value + random.nextDouble()));
    assertArrayEquals(
        new double[] {0.05, 0.95},
        LocalQr.fit(x, y, FitOptions.defaults().withTau(0.05, 0.95))
            .summary()
            .column("share_below"),
        0.015);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void levelsKeepTheirOrderAndNeverCross(Method method) {
    Synthetic data = Synthetic.wave(120, 6);
    FitOptions options = FitOptions.defaults().withMethod(method);
    double[][] curves = data.fit(options.withTau(0.52, 0.48, 0.5)).predict(AT);
    assertTrue(
        IntStream.range(0, AT.length)
            .allMatch(i -> curves[1][i] <= curves[2][i] && curves[2][i] <= curves[0][i]));
    assertArrayEquals(
        data.fit(options).predict(AT)[0],
        data.fit(options.withTau(0.48, 0.5).withNoncrossing(false)).predict(AT)[1]);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void aPeriodJoinsTheEnds(Method method) {
    DoubleUnaryOperator season = x -> Math.sin(2 * Math.PI * x);
    Synthetic data = Synthetic.around(season, 0.3, 600, 7);
    Fit fit =
        LocalQr.fit(
            Numbers.tabulate(600, i -> data.x()[i] + i % 5 - 2),
            data.y(),
            FitOptions.defaults().withMethod(method).withPeriod(1));
    double[] seam = fit.predict(new double[] {1e-9, 1 - 1e-9, 0.25, 7.25})[0];
    assertEquals(seam[0], seam[1], 1e-6);
    assertEquals(seam[2], seam[3]);
    assertTrue(Synthetic.meanError(fit.predict(AT)[0], AT, season) < 0.15);
    assertEquals(List.of(), fit.warnings());
  }

  @Test
  void periodicIntervalsCountEachRowOnce() {
    double missed = 0;
    for (int seed = 0; seed < 300; seed++) {
      Table band =
          Synthetic.around(x -> 0, 1, 200, seed)
              .fit(FitOptions.defaults().withPeriod(1))
              .bands(AT, 0.8, BandType.POINTWISE);
      double[] lower = band.column("lower");
      double[] upper = band.column("upper");
      missed += IntStream.range(0, AT.length).filter(i -> lower[i] > 0 || upper[i] < 0).count();
    }
    assertTrue(missed / 300 / AT.length < 0.2, "missed " + missed / 300 / AT.length);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void correlatedSeriesOnTheSameDaysGiveNoJump(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] x = Numbers.tabulate(3650, i -> i % 365);
    double[] noise = new double[x.length];
    Arrays.setAll(noise, i -> (i == 0 ? 0 : 0.8 * noise[i - 1]) + 0.6 * random.nextGaussian());
    double[] y = Numbers.tabulate(x.length, i -> 2 * Math.cos(x[i] * 2 * Math.PI / 365) + noise[i]);
    double[] curve =
        LocalQr.fit(x, y, FitOptions.defaults().withTau(0.9)).predict(Arrays.copyOf(x, 365))[0];
    // The true curve moves by up to 0.034 in a day, and a false jump by about 1.
    assertArrayEquals(Arrays.copyOf(curve, 364), Arrays.copyOfRange(curve, 1, 365), 0.15);
  }

  @Test
  void aSteepRiseInGrowingNoiseIsNoJump() {
    double[] at = Numbers.grid(1, 19, 4000);
    for (int seed = 0; seed < 20; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] x = random.doubles(1000, 1, 19).toArray();
      double[] y =
          Synthetic.map(
              x,
              v ->
                  (0.1 + 18 / (1 + Math.exp(19.5 - 1.5 * v)))
                      * Math.exp(random.nextGaussian() / 2));
      double[] curve = LocalQr.fit(x, y).predict(at)[0];
      assertArrayEquals(Arrays.copyOf(curve, 3999), Arrays.copyOfRange(curve, 1, 4000), 0.2);
    }
  }

  @Test
  void levelsStayApartAtLoneRowsInTheTailOfAWholeNumberedX() {
    SplittableRandom random = new SplittableRandom(4);
    double[] x = Numbers.tabulate(600, i -> i < 5 ? 8 + i : random.nextInt(8));
    double[] y = Synthetic.map(x, v -> random.nextGaussian());
    double[][] curves =
        LocalQr.fit(x, y, FitOptions.defaults().withTau(0.1, 0.9)).predict(Arrays.copyOf(x, 5));
    assertArrayEquals(
        Numbers.tabulate(5, i -> 2 * Numbers.normalQuantile(0.9)),
        Numbers.tabulate(5, i -> curves[1][i] - curves[0][i]),
        1);
  }

  @Test
  void aCrowdedXKeepsTheSharesOfItsRoundedY() {
    SplittableRandom random = new SplittableRandom(5);
    double[] x = Numbers.tabulate(6000, i -> i < 3000 ? 0 : random.nextDouble());
    double[] y =
        Synthetic.map(x, v -> Math.rint(20 * (random.nextGaussian() + 9 * Math.signum(v))));
    assertEquals(
        20 * Numbers.normalQuantile(0.9),
        LocalQr.fit(x, y, FitOptions.defaults().withTau(0.9)).predict(new double[1])[0][0],
        2);
  }

  @Test
  void writingEveryRowSeveralTimesChangesNothing() {
    Synthetic data = Synthetic.wave(300, 8);
    Synthetic copied =
        new Synthetic(
            Numbers.tabulate(1200, i -> data.x()[i % 300]),
            Numbers.tabulate(1200, i -> data.y()[i % 300]));
    FitOptions options = FitOptions.defaults().withTau(0.8);
    assertArrayEquals(data.fit(options).predict(AT)[0], copied.fit(options).predict(AT)[0], 1e-9);
  }

  @Test
  void derivativesOfACubicAreExact() {
    Fit fit =
        Synthetic.around(x -> x * x * x, 0, 100, 8)
            .fit(FitOptions.defaults().withBandwidth(0.3).withDegree(3));
    assertArrayEquals(
        new double[] {0.125, 0.75, 3, 6},
        Numbers.tabulate(4, order -> fit.predict(new double[] {0.5}, order)[0][0]),
        1e-8);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void squaredLossEstimatesTheMeanOfSkewedNoise(Method method) {
    SplittableRandom random = new SplittableRandom(9);
    double[] x = random.doubles(3000).toArray();
    Fit fit =
        LocalQr.fit(
            x,
            Synthetic.map(x, v -> v + random.nextExponential()),
            FitOptions.defaults().withMethod(method).withLoss(Loss.SQUARED));
    // The median lies 0.31 lower.
    assertTrue(Synthetic.meanError(fit.predict(AT)[0], AT, v -> v + 1) < 0.08);
  }

  @ParameterizedTest
  @ValueSource(ints = {1500, 20_000})
  void squaredLossEstimatesTheChanceOfARareEvent(int n) {
    SplittableRandom random = new SplittableRandom(3);
    double[] x = random.doubles(n).toArray();
    double[] y = Synthetic.map(x, v -> random.nextDouble() < 0.1 * v ? 1 : 0);
    Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withLoss(Loss.SQUARED));
    assertEquals(0, Synthetic.meanError(fit.predict(AT)[0], AT, v -> 0.1 * v), 0.6 / Math.sqrt(n));
  }

  @ParameterizedTest
  @EnumSource(BandwidthRule.class)
  void aRulePicksNearlyTheBestBandwidth(BandwidthRule rule) {
    DoubleUnaryOperator truth = x -> Math.sin(6 * x);
    ToDoubleFunction<FitOptions> error =
        options ->
            IntStream.range(0, 8)
                .mapToDouble(
                    seed ->
                        Synthetic.meanError(
                            Synthetic.wave(500, seed).fit(options).predict(AT)[0], AT, truth))
                .sum();
    double best =
        DoubleStream.of(0.05, 0.08, 0.11, 0.15, 0.2)
            .map(h -> error.applyAsDouble(FitOptions.defaults().withBandwidth(h)))
            .min()
            .orElseThrow();
    assertTrue(error.applyAsDouble(FitOptions.defaults().withBandwidth(rule)) < 1.2 * best);
  }

  @Test
  void anInterruptCancelsTheWork() {
    Thread caller = Thread.currentThread();
    FitOptions options = FitOptions.defaults().withProgress(share -> caller.interrupt());
    assertThrows(CancellationException.class, () -> Synthetic.wave(1000, 1).fit(options));
    assertTrue(Thread.interrupted());
  }
}
