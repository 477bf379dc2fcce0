package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.localqr.internal.numeric.Numbers;

/** Which values the levels of a model of terms may take. */
class RangeOfTermsTest {
  private static final FitOptions LEVELS =
      FitOptions.defaults().withAdditive(true).withTau(0.1, 0.5, 0.9);
  private static final SyntheticTable T =
      SyntheticTable.of(1000, 1 + Long.getLong("localqr.seed", 0));

  /** No row has both of them large. */
  private static final double[][] APART = {T.a(), T.each(row -> T.b()[row] * (1 - T.a()[row]))};

  private static final double[][] CORNER = {{0.9}, {0.8}};

  private static double[] plane(double start, double slope) {
    return T.each(row -> start + slope * (APART[0][row] + APART[1][row]) + 0.1 * T.noise()[row]);
  }

  /** Levels, bands and intervals, also far beyond the data. */
  private static double[] allAnswers(Fit fit) {
    double[][] at = {{0.9, 5, 5}, {0.8, 5, -0.01}};
    double[] all = new double[0];
    for (Extrapolation ends : Extrapolation.values()) {
      all =
          Numbers.joined(
              all,
              Numbers.joined(fit.predict(at, 0, ends)),
              Numbers.joined(fit.predict(at, 0, ends, new double[] {1e-4, 0.3})));
      for (BandType type : List.of(BandType.POINTWISE, BandType.PREDICTION)) {
        all = Numbers.joined(all, fit.bands(at, 0.99, type, 0, ends).column("lower"));
      }
    }
    return all;
  }

  @Test
  void levelsPassARecordHigh() {
    Fit fit = LocalQr.fit(APART, plane(0, 10), LEVELS);
    assertArrayEquals(
        new double[] {16.87, 17, 17.13}, Numbers.joined(fit.predict(CORNER, 0)), 0.15);
    Table interval = fit.bands(CORNER, 0.9, BandType.PREDICTION);
    assertEquals(0.33, interval.column("upper")[0] - interval.column("lower")[0], 0.08);
  }

  @Test
  void theSignAFloorAndBoundsHoldEverywhere() {
    double[] falling = plane(11, -10);
    assertEquals(
        0, Arrays.stream(allAnswers(LocalQr.fit(APART, falling, LEVELS))).min().orElseThrow());
    double[] piled = Synthetic.map(falling, y -> Math.max(y, 2));
    assertEquals(
        2, Arrays.stream(allAnswers(LocalQr.fit(APART, piled, LEVELS))).min().orElseThrow());
    Fit bounded = LocalQr.fit(APART, plane(5, -10), LEVELS.withBounds(-7, 9));
    assertEquals(-7, Arrays.stream(allAnswers(bounded)).min().orElseThrow());
  }

  @Test
  void levelsOfSmallCountsAreCountsInAnyUnits() {
    double[] rate = T.each(row -> Math.exp(T.a()[row] + T.region()[row] / 4.0 - 0.5));
    double[] counts =
        T.each(
            row ->
                new PoissonDistribution(rate[row])
                    .inverseCumulativeProbability(Numbers.normalProbability(T.noise()[row])));
    FitOptions options = FitOptions.defaults().withTau(0.75);
    double[] fitted = T.fit(counts, options).fitted()[0];
    assertArrayEquals(Synthetic.map(fitted, Math::rint), fitted);
    assertEquals(
        0,
        T.error(
            fitted, row -> new PoissonDistribution(rate[row]).inverseCumulativeProbability(0.75)),
        0.25);
    double[] priced = T.fit(Synthetic.map(counts, count -> 0.37 * count), options).fitted()[0];
    assertArrayEquals(Synthetic.map(fitted, count -> 0.37 * count), priced);
  }

  @Test
  void effectsThatMultiplyGetTheLogLink() {
    double[] y = Synthetic.map(T.y(), Math::exp);
    double[] logs = Synthetic.map(T.fit(y, FitOptions.defaults()).fitted()[0], Math::log);
    assertEquals(0, T.error(logs, T::centre), 0.05);
  }

  @Test
  void aSlopeWithinTightClustersDoesNotRunOnBetweenThem() {
    double[] x = T.each(row -> row % 2 + 1e-4 * T.a()[row]);
    double[] y = T.each(row -> 2 * T.a()[row] + 0.3 * T.noise()[row]);
    Fit fit = LocalQr.fit(new double[][] {x}, y, LEVELS.withTau(0.5));
    assertArrayEquals(Numbers.filled(50, 1), fit.predict(Numbers.grid(0, 1, 50))[0], 2.5);
    assertTrue(T.error(fit.fitted()[0], row -> 2 * T.a()[row]) < 0.08);
  }

  @Test
  void aLineThatLeavesAFloorHasABand() {
    Fit fit =
        LocalQr.fit(APART, Synthetic.map(plane(-4, 10), y -> Math.max(y, 0)), LEVELS.withTau(0.5));
    Table band =
        fit.bands(new double[][] {{0}, {3}}, 0.95, BandType.POINTWISE, 0, Extrapolation.LINEAR);
    assertTrue(band.column("lower")[0] < band.column("upper")[0], band::toString);
    Table left =
        fit.bands(
            new double[][] {{-0.01}, {0.41}}, 0.95, BandType.POINTWISE, 0, Extrapolation.LINEAR);
    assertTrue(left.column("lower")[0] >= 0, left::toString);
  }

  @Test
  void underTheLogALevelAmongTheZerosIsZero() {
    double[] y = T.each(row -> T.c()[row] < 0.4 ? 0 : Math.exp(T.a()[row] + 0.5 * T.noise()[row]));
    Predictors x = Predictors.none().withNumbers("a", T.a()).withCategories("region", T.labels());
    double[][] levels =
        LocalQr.fit(x, y, FitOptions.defaults().withTau(0.05, 0.9).withLink(Link.LOG)).fitted();
    assertTrue(Arrays.stream(levels[0]).filter(level -> level == 0).count() > 0.9 * y.length);
    assertTrue(Arrays.stream(levels[1]).allMatch(level -> level > 1));
  }
}
