package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.internal.numeric.Numbers;

/** What must hold of the default curve on messy data, at every size and in every setting. */
class TrustTest {
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @MethodSource("org.localqr.Setting#everywhere")
  @interface Everywhere {}

  private static final double[] AT = Numbers.grid(0.02, 0.98, 481);
  private static final double NOISE = 0.3;

  /** Set -Dlocalqr.seed to try other data. */
  private final SplittableRandom random = new SplittableRandom(Long.getLong("localqr.seed", 1));

  private static double wave(double x) {
    return Math.sin(2 * Math.PI * x);
  }

  private double noisyWave(double x) {
    return wave(x) + NOISE * random.nextGaussian();
  }

  private Synthetic draw(int n, DoubleUnaryOperator response) {
    double[] x = random.doubles(n).toArray();
    return new Synthetic(x, Synthetic.map(x, response));
  }

  private static Synthetic joined(Synthetic first, Synthetic second) {
    return new Synthetic(
        Numbers.joined(first.x(), second.x()), Numbers.joined(first.y(), second.y()));
  }

  @Everywhere
  void farRowsCountOnlyByTheirSide(Setting setting, int n) {
    Synthetic data =
        draw(n, x -> random.nextInt(10) > 0 ? noisyWave(x) : random.nextInt(4) > 0 ? -50 : 50);
    double[] expected = setting.curve(data, 0.6, AT);
    for (double far : new double[] {9999, 1e37}) {
      double[] y = Synthetic.map(data.y(), v -> Math.abs(v) == 50 ? Math.copySign(far, v) : v);
      assertArrayEquals(expected, setting.curve(new Synthetic(data.x(), y), 0.6, AT), NOISE / 3);
    }
    double shift = NOISE * Numbers.normalQuantile((0.6 - 0.075) / 0.9);
    assertTrue(Synthetic.meanError(expected, AT, x -> wave(x) + shift) < NOISE / 3);
  }

  @Everywhere
  void aLevelInsideAPointMassIsExactlyItsValue(Setting setting, int n) {
    Synthetic rain = draw(n, x -> random.nextInt(5) > 0 ? 0 : Math.exp(3 + noisyWave(x)));
    assertArrayEquals(new double[AT.length], setting.curve(rain, 0.5, AT));
    Synthetic stops = draw(n, x -> random.nextInt(4) == 0 ? -7.3 : noisyWave(x));
    assertArrayEquals(Synthetic.map(AT, x -> -7.3), setting.curve(stops, 0.08, AT));
    // The cap is in the middle of the range of y, so that range cannot be what keeps the curve.
    Synthetic capped = draw(n, x -> random.nextInt(30) == 0 ? 5 : Math.min(0.1, noisyWave(x)));
    double[] inside = Numbers.grid(0.17, 0.33, 50);
    assertArrayEquals(Synthetic.map(inside, x -> 0.1), setting.curve(capped, 0.5, inside));
  }

  @Everywhere
  void theShareBelowIsNearTheLevelInEveryFifth(Setting setting, int n) {
    DoubleUnaryOperator[] laws = {
      x -> (random.nextDouble() < 0.5 + 0.45 * wave(x) ? 3 : 0) + NOISE * random.nextGaussian(),
      x -> random.nextDouble() < 0.5 + 0.45 * wave(x) ? 0 : random.nextExponential(),
      x -> Math.exp(4 * wave(x) + random.nextGaussian())
    };
    for (int law = 0; law < laws.length; law++) {
      double tau = new double[] {0.2, 0.9, 0.5}[law];
      Synthetic data = draw(n, laws[law]);
      double[] curve = setting.curve(data, tau, data.x());
      for (int fifth = 0; fifth < 5; fifth++) {
        int which = fifth;
        double[] residuals =
            IntStream.range(0, n)
                .filter(i -> (int) (5 * data.x()[i]) == which)
                .mapToDouble(i -> data.y()[i] - curve[i])
                .toArray();
        double below = Arrays.stream(residuals).filter(r -> r < 0).count();
        double notAbove = Arrays.stream(residuals).filter(r -> r <= 0).count();
        assertEquals(
            tau,
            Numbers.clamp(tau, below / residuals.length, notAbove / residuals.length),
            0.01 + 3 * Math.sqrt(tau * (1 - tau) / residuals.length),
            "law " + law + ", fifth " + fifth);
      }
    }
  }

  @Everywhere
  void gapsAndSparseTailsAreTame(Setting setting, int n) {
    // Two clusters with curves in them, and lone rows far out. Far rows of y widen its range.
    double[] x = Numbers.tabulate(n, i -> (i % 2 == 0 ? 0.1 : 0.5) + 0.02 * random.nextDouble());
    double[] y = Synthetic.map(x, v -> noisyWave(50 * v));
    y[0] = 100;
    y[1] = -100;
    Synthetic lone = new Synthetic(new double[] {0.01, 0.7, 0.99}, new double[] {0.3, -0.4, 0.2});
    double[] curve = setting.curve(joined(new Synthetic(x, y), lone), 0.5, AT);
    assertArrayEquals(new double[AT.length], curve, 1 + 2 * NOISE);
  }

  @Everywhere
  void aFewRowsOrOneRepeatedEarnNoSpike(Setting setting, int n) {
    Synthetic data = draw(n, this::noisyWave);
    Synthetic heap =
        new Synthetic(Numbers.tabulate(n / 20, i -> 0.3), Numbers.tabulate(n / 20, i -> 1.9));
    Synthetic burst =
        new Synthetic(Numbers.tabulate(4, i -> 0.7 + 1e-9 * i), Numbers.tabulate(4, i -> 8 + i));
    double[] at = {0.29, 0.3, 0.31, 0.7, 0.7 + 2e-9};
    for (double tau : new double[] {0.2, 0.8}) {
      assertArrayEquals(
          setting.curve(data, tau, at),
          setting.curve(joined(data, joined(heap, burst)), tau, at),
          NOISE);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "120, 4, 10",
    "300, 5, 7",
    "300, 6, -30",
    "1000, 8, 30",
    "3000, 5, 7",
    "9000, 12, -1e30"
  })
  void aBurstEarnsNoSpikeAtAnyLevel(int n, int rows, double height) {
    double[] x = Numbers.grid(0, 1, n);
    Synthetic data = new Synthetic(x, Synthetic.map(x, this::noisyWave));
    for (int first : new int[] {n / 10, n / 4, 2 * n / 3, n - n / 10}) {
      double[] y = data.y().clone();
      IntStream.range(first, first + rows).forEach(row -> y[row] += NOISE * height);
      double[] at = Arrays.copyOfRange(x, first, first + rows);
      for (double tau : new double[] {0.1, 0.5, 0.9}) {
        assertArrayEquals(
            Setting.PLAIN.curve(data, tau, at),
            Setting.PLAIN.curve(new Synthetic(x, y), tau, at),
            1.5 * NOISE,
            "from row " + first + " at " + tau);
      }
    }
  }

  /** The curve loses its last rows with the burst, which alone moves it by up to the noise. */
  @ParameterizedTest
  @CsvSource({"120, 4, 10", "300, 6, -30", "1000, 8, 30", "9000, 12, -1e30"})
  void aBurstAtAnEndSeldomMovesALevel(int n, int rows, double height) {
    double[] x = Numbers.grid(0, 1, n);
    int moved = 0;
    for (int sample = 0; sample < 30; sample++) {
      Synthetic data = new Synthetic(x, Synthetic.map(x, this::noisyWave));
      int first = sample % 2 * (n - rows);
      double tau = 0.1 + 0.4 * (sample % 3);
      double[] y = data.y().clone();
      IntStream.range(first, first + rows).forEach(row -> y[row] += NOISE * height);
      double[] at = Arrays.copyOfRange(x, first, first + rows);
      double[] clean = Setting.PLAIN.curve(data, tau, at);
      double[] burst = Setting.PLAIN.curve(new Synthetic(x, y), tau, at);
      moved +=
          IntStream.range(0, rows).anyMatch(i -> Math.abs(burst[i] - clean[i]) > 1.5 * NOISE)
              ? 1
              : 0;
    }
    assertTrue(moved <= 5, moved + " of 30");
  }

  @Test
  void frequentBurstsAndNarrowPeaksAreNoAccidents() {
    double[] x = Numbers.grid(0, 1, 1000);
    double[] coded = Numbers.tabulate(x.length, i -> i % 25 < 5 ? -9999 : noisyWave(x[i]));
    double[] low = Setting.PLAIN.curve(new Synthetic(x, coded), 0.1, x);
    assertTrue(IntStream.range(0, x.length).filter(i -> coded[i] < low[i]).count() <= 100);

    DoubleUnaryOperator peak = v -> 100 * Numbers.normalDensity((v - 0.5) / 0.003);
    double[] y = Synthetic.map(x, v -> peak.applyAsDouble(v) + noisyWave(v));
    assertEquals(40, Setting.PLAIN.curve(new Synthetic(x, y), 0.5, new double[] {0.5})[0], 10);
  }

  @Everywhere
  void realJumpsAndKinksAreStillFound(Setting setting, int n) {
    DoubleUnaryOperator truth = x -> x < 0.3 || x > 0.9 ? 0 : 3 + 8 * Math.abs(x - 0.6);
    // A surface has no test for breaks, and small windows follow them.
    double beside = setting == Setting.SURFACE ? 2.5 / Math.sqrt(n) : 0.001 + 6.0 / n;
    double[] at = {0.3 - beside, 0.3 + beside, 0.6, 0.9 - beside, 0.9 + beside};
    Synthetic data = draw(n, x -> truth.applyAsDouble(x) + NOISE * random.nextGaussian());
    assertArrayEquals(Synthetic.map(at, truth), setting.curve(data, 0.5, at), 1.5 * NOISE);
  }

  @Everywhere
  void rowsWithAlmostNoWeightHaveAlmostNoInfluence(Setting setting, int n) {
    Synthetic good = draw(n, this::noisyWave);
    Synthetic all = joined(good, draw(2 * n, x -> 20 + 10 * random.nextGaussian()));
    assertArrayEquals(
        setting.curve(good, 0.75, AT),
        setting.curve(all, Numbers.tabulate(3 * n, i -> i < n ? 1 : 1e-9), 0.75, AT),
        NOISE / 3);
  }

  @Everywhere
  void resolutionGrowsWithTheRows(Setting setting, int n) {
    long cycles = Math.round(setting == Setting.SURFACE ? Math.sqrt(n) / 12 : n / 50.0);
    Synthetic data = draw(n, x -> wave(cycles * x) + 0.1 * random.nextGaussian());
    double[] at = random.doubles(500).toArray();
    assertEquals(
        0, Synthetic.meanError(setting.curve(data, 0.5, at), at, x -> wave(cycles * x)), 0.08);
  }

  @Test
  void aSpreadThatGrowsAHundredfoldSeldomMakesAFalseJump() {
    int jumps = 0;
    for (int sample = 0; sample < 60; sample++) {
      Synthetic data =
          draw(
              1000,
              x -> {
                double spread = 0.35 + 0.6 * Math.exp(-Numbers.square(9 * (x - 0.6)));
                return (0.1 + 18 / (1 + Math.exp(27 * (0.67 - x))))
                    * Math.exp(spread * random.nextGaussian());
              });
      for (double tau : new double[] {0.025, 0.5}) {
        double[] curve = Setting.PLAIN.curve(data, tau, Numbers.grid(0.03, 0.97, 1700));
        jumps +=
            IntStream.range(1, curve.length).anyMatch(i -> Math.abs(curve[i] - curve[i - 1]) > 0.5)
                ? 1
                : 0;
      }
    }
    assertTrue(jumps <= 2, jumps + " jumps in 120 curves");
  }

  @Test
  void aPairOfCodesAtAnEndIsLeftOutWithAWarning() {
    double[] x = Numbers.grid(0, 1, 200);
    double[] y = Synthetic.map(x, this::noisyWave);
    y[198] += 1000;
    y[199] += 1000;
    Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withTau(0.95));
    assertEquals(wave(0.9) + 1.645 * NOISE, fit.predict(new double[] {0.9})[0][0], 1.5 * NOISE);
    assertTrue(fit.warnings().get(0).startsWith("the 2 rows at the highest values of x leap"));
  }

  @ParameterizedTest
  @CsvSource({"990, 1000", "0, 4", "500, 510"})
  void aShortPieceBetweenGivenBreaksIsNoBurst(int from, int to) {
    double[] x = Numbers.tabulate(1000, i -> i);
    double[] y = Synthetic.map(x, v -> random.nextGaussian() + (v >= from && v < to ? 20 : 0));
    double[] breaks =
        IntStream.of(from, to).filter(cut -> cut % 1000 > 0).asDoubleStream().toArray();
    Fit fit = LocalQr.fit(x, y, FitOptions.defaults().withBreaks(breaks));
    assertEquals(20, fit.predict(new double[] {(from + to) / 2.0})[0][0], 3);
    assertTrue(fit.warnings().isEmpty());
  }

  @Test
  void aLineHasNoJumpBesideAGap() {
    int wrong = 0;
    for (int sample = 0; sample < 20; sample++) {
      double[] x = Numbers.tabulate(1000, i -> i % 2 * 0.75 + random.nextDouble() / 4);
      double[] curve =
          LocalQr.fit(x, Synthetic.map(x, v -> v + NOISE * random.nextGaussian())).fitted()[0];
      wrong += IntStream.range(0, x.length).anyMatch(i -> Math.abs(curve[i] - x[i]) > 0.2) ? 1 : 0;
    }
    assertTrue(wrong <= 2, wrong + " of 20");
  }

  @Test
  void theSpreadMayJumpWithTheCentre() {
    double[] x = Numbers.grid(0, 1, 400);
    double[] errors =
        Numbers.tabulate(
            15,
            sample -> {
              double[] y =
                  Synthetic.map(
                      x,
                      v -> v < 0.5 ? random.nextGaussian() / 10 : 10 + 3 * random.nextGaussian());
              return Math.abs(
                  LocalQr.fit(x, y, FitOptions.defaults().withTau(0.9))
                          .predict(new double[] {0.485})[0][0]
                      - 0.128);
            });
    assertEquals(0, Numbers.median(errors), 0.1);
  }
}
