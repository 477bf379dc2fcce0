package org.localqr;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.localqr.internal.distribution.Hurdle;
import org.localqr.internal.numeric.Numbers;

/** Amounts that are often 0, such as claims, whose positive values multiply. */
class ZerosTest {
  private static final long SEED = 1 + Long.getLong("localqr.seed", 0);
  private static final FitOptions LOG = FitOptions.defaults().withLink(Link.LOG);

  /** The quantiles of a y that is 0 with some chance, and else lognormal. */
  private record Amounts(SyntheticTable table, IntToDoubleFunction chance) {
    double quantile(int row, double tau) {
      double zeros = chance.applyAsDouble(row);
      return tau <= zeros
          ? 0
          : Math.exp(
              0.4 * table.centre(row) + 0.7 * Numbers.normalQuantile((tau - zeros) / (1 - zeros)));
    }

    double[] draw() {
      SplittableRandom random = new SplittableRandom(SEED + 1000);
      return table.each(row -> quantile(row, random.nextDouble()));
    }

    Fit fit(FitOptions options) {
      return table.fit(draw(), options);
    }

    double relativeError(Fit fit, double tau) {
      double[] fitted = fit.fitted()[0];
      return table.error(table.each(row -> fitted[row] / quantile(row, tau)), row -> 1);
    }
  }

  @Test
  void zerosStandApartFromAmountsButNotFromCountsOrValuesUnderALimit() {
    SyntheticTable t = SyntheticTable.of(2000, SEED);
    double[] positive = t.each(row -> Math.exp(t.noise()[row]));
    assertTrue(Hurdle.isAmong(t.each(row -> t.a()[row] < 0.3 ? 0 : positive[row])));
    assertFalse(Hurdle.isAmong(positive));
    assertFalse(Hurdle.isAmong(t.each(row -> Math.floor(positive[row]))));
    assertFalse(Hurdle.isAmong(t.each(row -> positive[row] < 0.6 ? 0 : positive[row])));
  }

  @Test
  void underTheLogMostRowsMayBeZero() {
    Amounts amounts = new Amounts(SyntheticTable.of(6000, SEED), row -> 0.7);
    Fit fit = amounts.fit(LOG.withTau(0.9));
    assertTrue(amounts.relativeError(fit, 0.9) < 0.12);
    Table bands = fit.bands(new double[][] {{0.5}, {0.5}, {0.5}, {1}}, 0.95, BandType.POINTWISE);
    assertTrue(bands.column("upper")[0] < 2 * bands.column("lower")[0]);
  }

  @Test
  void aLargeTableFindsThatTheyMultiply() {
    Amounts amounts = new Amounts(SyntheticTable.of(30_000, SEED), row -> 0.3);
    Fit fit = amounts.fit(FitOptions.defaults());
    assertTrue(fit.toString().contains("log link"));
    assertTrue(amounts.relativeError(fit, 0.5) < 0.05);
  }

  @Test
  void theDistributionKeepsTheZeros() {
    Amounts amounts = new Amounts(SyntheticTable.of(4000, SEED), row -> 0.7);
    double[][] at = {{0.5}, {0.5}, {0.5}, {1}};
    for (double tau : new double[] {0.5, 0.9}) {
      Fit whole = amounts.fit(LOG.withTau(tau));
      for (Fit fit : List.of(whole, whole.compact())) {
        assertEquals(0.7, fit.cdf(at, new double[] {0})[0], 0.06);
        assertEquals(0, fit.bands(at, 0.9, BandType.PREDICTION).column("lower")[0]);
        assertEquals(0, fit.predict(at, 0, Extrapolation.CONSTANT, new double[] {0.25})[0][0]);
      }
    }
  }

  @Test
  void aLevelAmongTheZerosShowsNoEffect() {
    Amounts amounts = new Amounts(SyntheticTable.of(1200, SEED), row -> 0.8);
    for (Link link : List.of(Link.IDENTITY, Link.LOG)) {
      Fit fit = amounts.fit(FitOptions.defaults().withLink(link));
      for (Hypothesis hypothesis : List.of(Hypothesis.FLAT, Hypothesis.LINEAR)) {
        assertEquals(1, Numbers.range(fit.compare().test(hypothesis).column("p_value"))[0]);
      }
    }
  }

  @Test
  void aChanceOfZeroThatVariesIsNoRemainder() {
    SyntheticTable t = SyntheticTable.of(3000, SEED);
    Fit fit = new Amounts(t, row -> 0.99 - 0.2 * t.c()[row]).fit(LOG.withTau(0.99));
    assertFalse(fit.toString().contains("remainder"), fit.toString());
  }

  @Test
  void aLevelThatLeavesTheZerosHasNoSureBands() {
    SyntheticTable t = SyntheticTable.of(3000, SEED);
    Amounts amounts = new Amounts(t, row -> 0.1 + 0.7 * t.c()[row]);
    for (double tau : new double[] {0.5, 0.95}) {
      String note = amounts.fit(LOG.withTau(tau)).note().orElse("");
      assertEquals(tau == 0.5, note.startsWith("A sum of terms does not fit"), note);
    }
  }
}
