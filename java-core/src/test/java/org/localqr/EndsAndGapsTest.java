package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.numeric.Numbers;

/** Curves where few independent rows support them, and their slopes. */
class EndsAndGapsTest {
  private static final FitOptions DEFAULTS = FitOptions.defaults();

  private static double overSeeds(int seeds, IntToDoubleFunction measure) {
    return IntStream.range(0, seeds).mapToDouble(measure).average().orElseThrow();
  }

  @Test
  void aHighLevelOfAGrowingMeasurementEndsAboveEveryRow() {
    double bias =
        overSeeds(
            20,
            seed -> {
              Synthetic data = Synthetic.around(x -> 20 * x, 1, 300, seed);
              double last = Arrays.stream(data.x()).max().orElseThrow();
              return data.fit(DEFAULTS.withTau(0.97)).predict(new double[] {last})[0][0]
                  - 20 * last;
            });
    assertEquals(Numbers.normalQuantile(0.97), bias, 0.25);
  }

  @Test
  void aLowLevelOfAPositiveYStaysPositive() {
    for (int seed = 0; seed < 5; seed++) {
      Synthetic data = Synthetic.around(x -> 8 * x, 0.7, 300, seed);
      Fit fit = LocalQr.fit(data.x(), Synthetic.map(data.y(), Math::exp), DEFAULTS.withTau(0.02));
      assertTrue(Arrays.stream(fit.predict(Numbers.grid(0, 1, 500))[0]).allMatch(y -> y > 0));
    }
  }

  @Test
  void aBandGrowsIntoAGapAndHoldsTheCurveThere() {
    double[] at = {0.2, 0.37, 0.42, 0.5, 0.58};
    double covered =
        overSeeds(
            10,
            seed -> {
              Synthetic noise = Synthetic.around(x -> 0, 0.3, 600, seed);
              double[] x = Synthetic.map(noise.x(), u -> 0.7 * u + (u > 0.5 ? 0.3 : 0));
              Table band =
                  LocalQr.fit(x, Numbers.tabulate(x.length, i -> Math.sin(9 * x[i]) + noise.y()[i]))
                      .bands(at, 0.95, BandType.POINTWISE);
              double[] lower = band.column("lower");
              double[] upper = band.column("upper");
              assertTrue(upper[3] - lower[3] > 4 * (upper[0] - lower[0]), band.toString());
              return overSeeds(
                  at.length,
                  i -> lower[i] <= Math.sin(9 * at[i]) && Math.sin(9 * at[i]) <= upper[i] ? 1 : 0);
            });
    assertTrue(covered > 0.85, "covered " + covered);
  }

  @Test
  void theVelocityOfAGrowthCurveSeldomTurns() {
    double turns =
        overSeeds(
            6,
            seed -> {
              Synthetic noise = Synthetic.around(x -> 0, 0.04, 5000, seed);
              double[] age = Synthetic.map(noise.x(), u -> 20 * u);
              double[] y =
                  Numbers.tabulate(age.length, i -> height(age[i]) * Math.exp(noise.y()[i]));
              double[] slopes = LocalQr.fit(age, y).predict(Numbers.grid(0.5, 19.5, 950), 1)[0];
              return (double)
                  IntStream.range(2, slopes.length)
                      .filter(
                          i -> (slopes[i] - slopes[i - 1]) * (slopes[i - 1] - slopes[i - 2]) < 0)
                      .count();
            });
    assertTrue(turns < 14, "turns " + turns);
  }

  private static double height(double age) {
    return 75 - 25 * Math.exp(-1.2 * age) + 5.5 * age + 18 / (1 + Math.exp((13.5 - age) / 0.9));
  }

  @Test
  void familiesThatShareXAndMuchOfYAreNoDetail() {
    double[] at = Numbers.grid(0.02, 0.98, 49);
    double error =
        overSeeds(
            5,
            seed -> {
              Synthetic families = Synthetic.around(x -> 2 * x, 0.95, 150, seed);
              SplittableRandom random = new SplittableRandom(100 + seed);
              int[] family =
                  IntStream.range(0, 150)
                      .flatMap(i -> IntStream.range(0, 1 + i % 10).map(member -> i))
                      .toArray();
              Fit fit =
                  LocalQr.fit(
                      Numbers.tabulate(family.length, i -> families.x()[family[i]]),
                      Numbers.tabulate(
                          family.length,
                          i -> families.y()[family[i]] + 0.3 * random.nextGaussian()));
              return Synthetic.meanError(fit.predict(at)[0], at, x -> 2 * x);
            });
    assertTrue(error < 0.25, "error " + error);
  }

  @Test
  void aLineCrossesAGapWithoutAJump() {
    double[] at = Numbers.grid(0.32, 0.68, 19);
    for (int seed = 0; seed < 6; seed++) {
      Synthetic noise = Synthetic.around(x -> 0, 0.3, 300, seed);
      double[] x = Synthetic.map(noise.x(), u -> 0.6 * u + (u > 0.5 ? 0.4 : 0));
      Fit fit = LocalQr.fit(x, Numbers.tabulate(x.length, i -> 10 * x[i] + noise.y()[i]));
      assertArrayEquals(Synthetic.map(at, v -> 10 * v), fit.predict(at)[0], 0.8);
    }
  }

  @Test
  void aPredictionIntervalGrowsIntoAGap() {
    Synthetic noise = Synthetic.around(x -> 0, 0.1, 600, 1);
    double[] x = Synthetic.map(noise.x(), u -> 0.7 * u + (u > 0.5 ? 0.3 : 0));
    Table limits =
        LocalQr.fit(x, Numbers.tabulate(x.length, i -> Math.sin(9 * x[i]) + noise.y()[i]))
            .bands(new double[] {0.2, 0.5}, 0.95, BandType.PREDICTION);
    assertEquals(2 * 1.96 * 0.1, limits.column("upper")[0] - limits.column("lower")[0], 0.1);
    assertTrue(limits.column("upper")[1] - limits.column("lower")[1] > 1, limits.toString());
  }

  @Test
  void theErrorOfAFarLevelFollowsTheSpread() {
    double logRatio =
        overSeeds(
            8,
            seed -> {
              Synthetic data = Synthetic.around(x -> 4 * x, 0.2, 300, seed);
              Table band =
                  LocalQr.fit(data.x(), Synthetic.map(data.y(), Math::exp), DEFAULTS.withTau(0.95))
                      .bands(new double[] {0.7, 0.95}, 0.95, BandType.POINTWISE);
              double[] widths =
                  Numbers.tabulate(2, i -> band.column("upper")[i] - band.column("lower")[i]);
              return Math.log(widths[1] / widths[0]);
            });
    // The spread grows by a factor of e between the two.
    assertEquals(1, logRatio, 0.3);
  }

  @Test
  void theBandOfAFarLevelHoldsAtTheNoisyEnd() {
    double truth = Math.exp(4.5 * 0.97 + 0.4 * Numbers.normalQuantile(0.95));
    double covered =
        overSeeds(
            120,
            seed -> {
              Synthetic data = Synthetic.around(x -> 4.5 * x, 0.4, 300, seed);
              Table band =
                  LocalQr.fit(data.x(), Synthetic.map(data.y(), Math::exp), DEFAULTS.withTau(0.95))
                      .bands(new double[] {0.97}, 0.95, BandType.POINTWISE);
              return band.column("lower")[0] < truth && truth < band.column("upper")[0] ? 1 : 0;
            });
    assertTrue(covered > 0.86, "covered " + covered);
  }

  @Test
  void theBandInAHoleOfASurfaceDoesNotDependOnTheUnits() {
    double[] x = Synthetic.around(v -> 0, 1, 600, 1).x();
    double[] z = Numbers.tabulate(x.length, i -> i * 0.618 % 1 * 0.6 + (i % 2 == 0 ? 0 : 1.2));
    double[] noise = Synthetic.around(v -> 0, 0.1, 600, 2).y();
    double[] y = Numbers.tabulate(x.length, i -> Math.sin(9 * x[i]) * z[i] + noise[i]);
    double[] uppers =
        Synthetic.map(
            new double[] {1, 1024},
            unit ->
                LocalQr.fit(
                        new double[][] {Synthetic.map(x, v -> unit * v), z},
                        y,
                        DEFAULTS.withAdditive(false))
                    .bands(new double[][] {{0.5 * unit}, {0.9}}, 0.95, BandType.POINTWISE)
                    .column("upper")[0]);
    assertEquals(uppers[0], uppers[1], 1e-6);
  }
}
