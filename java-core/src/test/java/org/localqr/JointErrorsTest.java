package org.localqr;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/** What the one covariance of a model of terms promises. -Dlocalqr.seed moves all samples. */
class JointErrorsTest {
  private static final FitOptions MEDIAN = FitOptions.defaults().withAdditive(true);
  private static final long SEED = 1000 * Long.getLong("localqr.seed", 0);

  private static double mean(int samples, int rows, ToDoubleFunction<SyntheticTable> measure) {
    return IntStream.range(0, samples)
        .mapToDouble(i -> measure.applyAsDouble(SyntheticTable.of(rows, SEED + i)))
        .average()
        .orElseThrow();
  }

  private static void assertWithin(double least, double most, double value) {
    assertTrue(value >= least && value <= most, value + " is not in " + least + " to " + most);
  }

  private static String[] labels(int rows, IntFunction<String> ofRow) {
    return IntStream.range(0, rows).mapToObj(ofRow).toArray(String[]::new);
  }

  /** The share of some values that lie in the rows of a table from {@code first} on. */
  private static double covered(Table bands, int first, double... truth) {
    double[] lower = bands.column("lower");
    double[] upper = bands.column("upper");
    return IntStream.range(0, truth.length)
            .filter(i -> lower[first + i] <= truth[i] && truth[i] <= upper[first + i])
            .count()
        / (double) truth.length;
  }

  private static double width(Table bands, int row) {
    return bands.column("upper")[row] - bands.column("lower")[row];
  }

  private static double[] centred(double[] values) {
    double mean = Numbers.sum(values) / values.length;
    return Synthetic.map(values, value -> value - mean);
  }

  /**
   * The terms at the rows, for a category with an effect of 0.3 that goes with a by some strength.
   */
  private static double ofCategory(SyntheticTable t, double strength, boolean isWidth) {
    double[] isHigh = t.each(row -> strength * (t.a()[row] - 0.5) + t.c()[row] > 0.5 ? 1 : 0);
    Predictors table =
        Predictors.none()
            .withCategories("g", labels(isHigh.length, row -> "g" + isHigh[row]))
            .withNumbers("a", t.a());
    double[] y = t.each(row -> 3 * t.a()[row] + 0.3 * isHigh[row] + t.noise()[row]);
    Fit fit = LocalQr.fit(table, y, MEDIAN);
    Table terms = fit.terms(0.95, fit.points(table));
    return isWidth ? width(terms, 0) : covered(terms, 0, 0.3 * centred(isHigh)[0]);
  }

  @Test
  void aCategoryThatGoesWithAPredictorIsCoveredByAWiderBand() {
    assertWithin(0.87, 1, mean(80, 400, t -> ofCategory(t, 4, false)));
    double apart = mean(10, 400, t -> ofCategory(t, 0, true));
    assertWithin(1.5, 3.5, mean(10, 400, t -> ofCategory(t, 4, true)) / apart);
  }

  @Test
  void aGapInOneTailShowsThereAlone() {
    double gap = 1.5 * (Numbers.normalQuantile(0.9) - 0.5);
    IntFunction<ToDoubleFunction<SyntheticTable>> measure =
        what ->
            t -> {
              double[] y =
                  t.each(
                      row ->
                          t.a()[row]
                              + t.noise()[row]
                              + row % 2 * 1.5 * Math.max(0, t.noise()[row] - 0.5));
              Predictors table =
                  Predictors.none()
                      .withCategories("g", labels(y.length, row -> "g" + row % 2))
                      .withNumbers("a", t.a());
              Fit fit = LocalQr.fit(table, y, MEDIAN.withTau(0.1, 0.5, 0.9));
              Table terms = fit.terms(0.95, new double[] {1}, new double[] {0.5});
              return what < 3
                  ? 2 * terms.column("estimate")[what]
                  : covered(terms, 0, 0, 0, gap / 2);
            };
    assertEquals(0, mean(8, 4000, measure.apply(0)), 0.15);
    assertEquals(0, mean(8, 4000, measure.apply(1)), 0.15);
    assertEquals(gap, mean(8, 4000, measure.apply(2)), 0.2);
    assertWithin(0.84, 1, mean(20, 2000, measure.apply(3)));
  }

  private static Fit ofDays(int days, double season) {
    SyntheticTable t = SyntheticTable.of(days, SEED);
    double[] day = t.each(row -> row);
    return LocalQr.fit(
        Predictors.none().withNumbers("date", day).withNumbers("season", day),
        t.each(
            row -> row / 200.0 + season * (Math.sin(2 * Math.PI * row / 365) + t.noise()[row] / 3)),
        MEDIAN.withPeriod(Double.NaN, 365));
  }

  /** With the smaller season, the date alone explains the rows as cheaply. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 3})
  void oneYearCannotTellATrendFromASeason(double season) {
    Fit one = ofDays(365, season);
    Fit four = ofDays(4 * 365, season);
    assertEquals(List.of(), four.warnings());
    assertTrue(
        one.warnings().toString().matches(".*cannot tell.*date.*season.*"),
        one.warnings()::toString);
    double[] at = {90};
    for (int term = 0; term < 2; term++) {
      assertWithin(
          5, 200, width(one.terms(0.95, at, at), term) / width(four.terms(0.95, at, at), term));
    }
    assertWithin(0, 1.2, width(one.bands(new double[][] {at, at}, 0.95, BandType.POINTWISE), 0));
  }

  @Test
  void intervalsOfNewAndRareCategoriesCarryTheirVariance() {
    for (String name : List.of("new", "site")) {
      ToDoubleFunction<SyntheticTable> coverage =
          t -> {
            IntFunction<Predictors> table =
                kind ->
                    Predictors.none()
                        .withNumbers("a", t.a())
                        .withCategories(
                            "site", labels(600, row -> (kind == 0 ? "site" : name) + row / 3));
            double[] centre = t.each(row -> t.a()[row] + 4 * t.c()[row / 3]);
            Fit fit =
                LocalQr.fit(
                    table.apply(0), t.each(row -> centre[row] + 0.5 * t.noise()[row]), MEDIAN);
            return covered(
                fit.bands(fit.points(table.apply(1)), 0.9, BandType.PREDICTION),
                0,
                t.each(row -> centre[row] + 0.5 * Numbers.normalQuantile(t.b()[row])));
          };
      assertWithin(0.87, 0.97, mean(6, 600, coverage));
    }
  }

  @Test
  void uniformBandsAndBandsOfSlopesCoverATerm() {
    double[] grid = Numbers.grid(0.05, 0.95, 40);
    double[][] at = {grid, grid, grid, new double[grid.length]};
    DoubleUnaryOperator wave = a -> Math.sin(6 * a);
    ToDoubleFunction<SyntheticTable> whole =
        t -> {
          double mean = Numbers.sum(Synthetic.map(t.a(), wave)) / t.a().length;
          Table band = t.fit(t.y(), MEDIAN).terms(0.95, BandType.UNIFORM, 0, at);
          return Math.floor(covered(band, 0, Synthetic.map(grid, a -> Math.sin(6 * a) - mean)));
        };
    assertWithin(0.87, 1, mean(50, 400, whole));
    ToDoubleFunction<SyntheticTable> slopes =
        t ->
            covered(
                t.fit(t.y(), MEDIAN).terms(0.95, BandType.POINTWISE, 1, at),
                0,
                Synthetic.map(grid, a -> 6 * Math.cos(6 * a)));
    assertWithin(0.9, 1, mean(30, 400, slopes));
    SyntheticTable t = SyntheticTable.of(400, SEED);
    Fit fit = t.fit(t.y(), MEDIAN);
    assertWithin(
        1.2,
        2,
        width(fit.terms(0.95, BandType.UNIFORM, 0, at), 20) / width(fit.terms(0.95, at), 20));
  }

  @Test
  void bandsAllowForJumpsThatAreTooSmallToFind() {
    ToDoubleFunction<SyntheticTable> coverage =
        t -> {
          double[] centre = t.each(row -> Math.floor(3 * t.a()[row]) + t.b()[row]);
          Fit fit = t.fit(t.each(row -> centre[row] + 0.5 * t.noise()[row]), MEDIAN);
          return covered(
              fit.bands(fit.points(t.predictors()), 0.95, BandType.POINTWISE), 0, centre);
        };
    assertWithin(0.88, 0.99, mean(60, 200, coverage));
  }

  @Test
  void bandsAllowForClusters() {
    ToDoubleFunction<SyntheticTable> coverage =
        t -> {
          double[] a = t.each(row -> t.a()[row / 10]);
          Predictors table = Predictors.none().withNumbers("a", a).withNumbers("b", t.b());
          double[] y =
              t.each(
                  row -> 2 * a[row] + t.b()[row] + t.noise()[599 - row / 10] + t.noise()[row] / 2);
          Fit fit = LocalQr.fit(table, y, MEDIAN.withCluster(labels(600, row -> "p" + row / 10)));
          return covered(
              fit.bands(fit.points(table), 0.95, BandType.POINTWISE),
              0,
              t.each(row -> 2 * a[row] + t.b()[row]));
        };
    assertWithin(0.88, 0.995, mean(50, 600, coverage));
  }

  @Test
  void bandsOfAFarLevelLieOnBothSidesOfIt() {
    ToDoubleFunction<SyntheticTable> isLopsided =
        t -> {
          Table band =
              t.fit(t.y(), MEDIAN.withTau(0.1))
                  .bands(new double[][] {{0.5}, {0.5}, {0.5}, {1}}, 0.95, BandType.POINTWISE);
          return Math.abs(band.column("upper")[0] - band.column("estimate")[0] - width(band, 0) / 2)
                  > 0.4 * width(band, 0)
              ? 1
              : 0;
        };
    assertEquals(0, mean(30, 4000, isLopsided));
  }

  @Test
  void aSpreadMayAddUpAsInLinearQuantileRegression() {
    ToDoubleFunction<SyntheticTable> coverage =
        t -> {
          double[] spread =
              t.each(row -> 0.1 + t.a()[row] + t.b()[row] + (t.region()[row] == 0 ? 2 : 0));
          Fit fit =
              t.fit(t.each(row -> t.a()[row] + spread[row] * t.noise()[row]), MEDIAN.withTau(0.9));
          double[] truth = t.each(row -> t.a()[row] + spread[row] * Numbers.normalQuantile(0.9));
          assertWithin(0, 0.15, t.error(fit.fitted()[0], row -> truth[row]));
          return covered(fit.bands(fit.points(t.predictors()), 0.95, BandType.POINTWISE), 0, truth);
        };
    assertWithin(0.85, 1, mean(10, 4000, coverage));
  }

  @Test
  void aLongerTailHasAWiderBand() {
    ToDoubleFunction<SyntheticTable> ratio =
        t -> {
          double[] y =
              t.each(
                  row ->
                      t.region()[row] == 0
                          ? Math.log(0.5 / t.b()[row])
                          : -Math.log(0.5 / t.b()[row]));
          Fit fit =
              LocalQr.fit(
                  Predictors.none().withNumbers("a", t.a()).withCategories("g", t.labels()),
                  y,
                  MEDIAN.withTau(0.95));
          Table bands = fit.bands(new double[][] {{0.5, 0.5}, {0, 1}}, 0.95, BandType.POINTWISE);
          assertEquals(Math.log(10), bands.column("estimate")[0], 0.35);
          return width(bands, 0) / width(bands, 1);
        };
    assertWithin(2, 20, mean(5, 10_000, ratio));
  }

  @Test
  void fewRowsWithManyPredictorsAreNotInterpolated() {
    ToDoubleFunction<SyntheticTable> coverage =
        t -> {
          IntFunction<double[][]> x =
              first ->
                  IntStream.range(0, 10)
                      .mapToObj(j -> Arrays.copyOfRange(t.a(), first + 15 * j, first + 15 * j + 15))
                      .toArray(double[][]::new);
          IntFunction<double[]> y =
              first ->
                  Numbers.tabulate(
                      15, row -> 2 * t.a()[first + row] + 0.5 * t.noise()[first + row]);
          return covered(
              LocalQr.fit(x.apply(0), y.apply(0), MEDIAN)
                  .bands(x.apply(150), 0.9, BandType.PREDICTION),
              0,
              y.apply(150));
        };
    assertWithin(0.86, 0.995, mean(30, 300, coverage));
  }

  @Test
  void bandsWarnWhereNoSumFits() {
    SyntheticTable t = SyntheticTable.of(3000, SEED);
    for (double product : new double[] {0, 6}) {
      Fit fit =
          t.fit(
              t.each(
                  row ->
                      t.centre(row)
                          + product * t.b()[row] * t.region()[row]
                          + 0.3 * t.noise()[row]),
              MEDIAN.withTau(0.1, 0.5, 0.9));
      fit.bands(new double[][] {{0.5}, {0.5}, {0.5}, {1}}, 0.95, BandType.POINTWISE);
      assertEquals(product > 0, fit.warnings().toString().contains("sum of terms does not fit"));
      assertEquals(product > 0, fit.note().orElse("").startsWith("A sum of terms does not fit"));
    }
  }

  @Test
  void clustersOfUnequalSizeCountAsFewer() {
    SyntheticTable t = SyntheticTable.of(400, SEED);
    Fit fit =
        t.fit(t.y(), MEDIAN.withCluster(labels(400, row -> "p" + (row < 200 ? -1 : row / 4))));
    assertTrue(
        fit.warnings().toString().contains("(51, worth 4 of equal size)"),
        fit.warnings()::toString);
  }

  /** One region of four has other noise, given by its quantile function of a normal score. */
  private static Fit withOddRegion(
      SyntheticTable t, DoubleUnaryOperator odd, DoubleUnaryOperator usual, double... tau) {
    double[] y =
        t.each(
            row -> t.a()[row] + (t.region()[row] == 0 ? odd : usual).applyAsDouble(t.noise()[row]));
    Predictors table =
        Predictors.none().withNumbers("a", t.a()).withCategories("region", t.labels());
    return LocalQr.fit(table, y, MEDIAN.withTau(tau));
  }

  private static double[][] inOddRegion(Fit fit) {
    return fit.points(
        Predictors.none()
            .withNumbers("a", new double[] {0.5})
            .withCategories("region", new String[] {"r0"}));
  }

  @Test
  void aLongTailInOneCategoryWidensItsBand() {
    DoubleUnaryOperator odd = z -> z + 3 * Math.max(0, z - 0.5);
    double truth = 0.5 + odd.applyAsDouble(Numbers.normalQuantile(0.9));
    ToDoubleFunction<SyntheticTable> covers =
        t -> {
          Fit fit = withOddRegion(t, odd, z -> z, 0.9);
          return covered(fit.bands(inOddRegion(fit), 0.95, BandType.POINTWISE), 0, truth);
        };
    assertWithin(0.85, 1, mean(60, 2000, covers));
  }

  @Test
  void farLevelsOfOppositeSkewsStayNearTheirRows() {
    DoubleUnaryOperator right = z -> -Math.log(Numbers.normalProbability(-z)) - 1;
    DoubleUnaryOperator left = z -> -right.applyAsDouble(-z);
    for (int i = 0; i < 20; i++) {
      Fit fit = withOddRegion(SyntheticTable.of(1000, SEED + i), right, left, 0.01, 0.99);
      double[][] levels = fit.predict(inOddRegion(fit), 0);
      // The short tail borrows from the long ones of the other regions, but stays among their rows.
      assertWithin(-5, 0, levels[0][0]);
      assertEquals(4.1, levels[1][0], 3);
    }
  }
}
