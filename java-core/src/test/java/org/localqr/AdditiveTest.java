package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.localqr.internal.numeric.Numbers;

class AdditiveTest {
  private static final FitOptions MEDIAN = FitOptions.defaults();
  private static final int ROWS = 800;
  private static final SyntheticTable T = SyntheticTable.of(ROWS, 1);
  private static final Fit FIT = T.fit(T.y(), MEDIAN.withTau(0.5, 0.9));
  private static final double Z90 = Numbers.normalQuantile(0.9);

  private static void assertBelow(double limit, double value) {
    assertTrue(value < limit, value + " is not below " + limit);
  }

  private static void assertRefused(String message, Executable call) {
    String found = assertThrows(LqrException.class, call).getMessage();
    assertTrue(String.valueOf(found).contains(message), found);
  }

  private static String[] labels(int rows, IntFunction<String> ofRow) {
    return IntStream.range(0, rows).mapToObj(ofRow).toArray(String[]::new);
  }

  /** Points at which only one predictor moves. */
  private static double[][] along(int axis, double[] values) {
    double[][] at = new double[4][];
    Arrays.setAll(at, j -> j == axis ? values : Synthetic.map(values, v -> j == 3 ? 1 : 0.5));
    return at;
  }

  @Test
  void termsAreFoundAndAUselessOneIsFlat() {
    assertBelow(0.05, T.error(FIT.fitted()[0], T::centre));
    assertBelow(0.06, T.error(FIT.fitted()[1], row -> T.centre(row) + 0.3 * Z90));
    double[] ranges =
        Numbers.tabulate(
            9,
            seed -> {
              SyntheticTable table = SyntheticTable.of(ROWS, seed);
              double[] flat =
                  Numbers.sorted(
                      table.fit(table.y(), MEDIAN)
                          .predict(along(2, Numbers.grid(0.01, 0.99, 50)), 0)[0]);
              return flat[49] - flat[0];
            });
    assertBelow(0.03, Numbers.median(ranges));
    assertArrayEquals(new String[] {"a", "b", "region", "c"}, FIT.ranking().labels("term"));
  }

  @Test
  void termsAreMeasuredFromTheAverageRow() {
    Predictors table =
        T.predictors().withCategories("kind", labels(ROWS, row -> row < 8 ? "rare" : "usual"));
    double[] y = T.y();
    Fit fit = LocalQr.fit(table, T.each(row -> y[row] + (row < 8 ? 3 : 0)), MEDIAN);
    double[] terms = fit.terms(0.9, fit.points(table)).column("estimate");
    assertEquals(0, Numbers.sum(Arrays.copyOfRange(terms, 4 * ROWS, 5 * ROWS)) / ROWS, 1e-9);
    assertEquals("kind", fit.ranking().labels("term")[3]);
  }

  @Test
  void orderUnitsAndThreadsChangeNothing() {
    double[] y = T.y();
    Predictors reversed =
        Predictors.none()
            .withCategories("region", labels(ROWS, row -> "r" + (3 - T.region()[ROWS - 1 - row])))
            .withNumbers("c", T.each(row -> T.c()[ROWS - 1 - row]))
            .withNumbers("b", T.each(row -> 1024 * T.b()[ROWS - 1 - row]))
            .withNumbers("a", T.each(row -> T.a()[ROWS - 1 - row]));
    double[] other = T.each(row -> 7 + 1e6 * y[ROWS - 1 - row]);
    double[] found = LocalQr.fit(reversed, other, MEDIAN.withTau(0.9).withThreads(3)).fitted()[0];
    assertArrayEquals(FIT.fitted()[1], T.each(row -> (found[ROWS - 1 - row] - 7) / 1e6), 1e-7);
  }

  @Test
  void copiesAndConstantColumnsDoNoHarm() {
    Predictors more =
        T.predictors()
            .withNumbers("twin", T.a())
            .withNumbers("near", T.each(row -> T.b()[row] + 1e-3 * T.c()[row]))
            .withNumbers("same", new double[ROWS])
            .withCategories("id", labels(ROWS, row -> "row " + row));
    double plain = T.error(FIT.fitted()[0], T::centre);
    assertBelow(1.25 * plain, T.error(LocalQr.fit(more, T.y(), MEDIAN).fitted()[0], T::centre));
  }

  @Test
  void levelsFanOutAndNeverCross() {
    double[] spread = T.each(row -> Math.exp(2 * T.c()[row] - 2 + T.region()[row] / 4.0));
    double[] y = T.each(row -> T.centre(row) + spread[row] * T.noise()[row]);
    double[][] levels = T.fit(y, MEDIAN.withTau(0.89, 0.9)).fitted();
    assertBelow(0.14, T.error(levels[1], row -> T.centre(row) + spread[row] * Z90));
    assertTrue(IntStream.range(0, ROWS).allMatch(row -> levels[0][row] <= levels[1][row]));
  }

  @Test
  void aSumWithoutNoiseIsFollowedAndSoIsAJump() {
    double[] y = T.each(row -> 3 * T.a()[row] - T.b()[row] + T.region()[row]);
    assertBelow(1e-3, T.error(T.fit(y, MEDIAN).fitted()[0], row -> y[row]));
    double[] step = T.each(row -> (T.a()[row] > 0.4 ? 3 : 0) + T.b()[row]);
    Fit fit = T.fit(T.each(row -> step[row] + 0.3 * T.noise()[row]), MEDIAN);
    assertBelow(0.04, T.error(fit.fitted()[0], row -> step[row]));
  }

  @Test
  void straysAreIgnoredUnlessTheyShareACategory() {
    double[] y = T.y();
    Predictors table =
        T.predictors().withCategories("kind", labels(ROWS, row -> row < 8 ? "rare" : "usual"));
    double[] far = T.each(row -> y[row] + (row < 8 ? 50 : row % 40 == 0 ? 1e6 : 0));
    double[] fitted = LocalQr.fit(table, far, MEDIAN).fitted()[0];
    assertBelow(0.06, T.error(fitted, row -> T.centre(row) + (row < 8 ? 50 : 0)));
  }

  @Test
  void aFloorCutsTheLevels() {
    double[] fitted = T.fit(Synthetic.map(T.y(), v -> Math.max(1.2, v)), MEDIAN).fitted()[0];
    assertBelow(0.04, T.error(fitted, row -> Math.max(1.2, T.centre(row))));
    assertEquals(1.2, Arrays.stream(fitted).min().orElseThrow(), 1e-12);
  }

  @Test
  void rareCategoriesShrinkAndAnUnseenOneIsTheAverage() {
    double[] effect = T.each(row -> 0.1 * Math.sin(row % 400));
    Predictors table = Predictors.none().withCategories("id", labels(ROWS, row -> "s" + row % 400));
    Fit fit = LocalQr.fit(table, T.each(row -> effect[row] + T.noise()[row]), MEDIAN);
    assertBelow(0.15, T.error(fit.fitted()[0], row -> effect[row]));

    Fit regions = LocalQr.fit(Predictors.none().withCategories("r", T.labels()), T.y(), MEDIAN);
    double[][] unseen = regions.points(Predictors.none().withCategories("r", "new", "newer"));
    double average = Numbers.sum(regions.predict(new double[] {0, 1, 2, 3})[0]) / 4;
    assertArrayEquals(new double[] {average, average}, regions.predict(unseen, 0)[0], 1e-3);
    assertEquals(2, regions.warnings().size(), regions.warnings()::toString);
    assertTrue(regions.warnings().get(0).endsWith("\"new\" in r, \"newer\" in r"));
  }

  @Test
  void gradientsAreThoseOfThePredictions() {
    double[] at = {0.2, 0.5, 0.8};
    double[] slopes = FIT.predict(along(0, at), 1)[4];
    double[] before = FIT.predict(along(0, Synthetic.map(at, a -> a - 1e-6)), 0)[1];
    double[] after = FIT.predict(along(0, Synthetic.map(at, a -> a + 1e-6)), 0)[1];
    assertArrayEquals(Numbers.tabulate(3, i -> (after[i] - before[i]) / 2e-6), slopes, 1e-3);
    assertArrayEquals(Synthetic.map(at, a -> 6 * Math.cos(6 * a)), slopes, 1);
    double[] beyond = FIT.predict(along(1, new double[] {2, 3}), 0, Extrapolation.LINEAR)[0];
    assertEquals(3.5, beyond[1] - beyond[0], 1);
  }

  private static double coverage(Table bands, double[] truth) {
    double[] lower = bands.column("lower");
    double[] upper = bands.column("upper");
    return Numbers.sum(
            Numbers.tabulate(
                truth.length, i -> lower[i] <= truth[i] && truth[i] <= upper[i] ? 1 : 0))
        / truth.length;
  }

  @Test
  void bandsTermsAndIntervalsCover() {
    SyntheticTable fresh = SyntheticTable.of(2000, 2);
    double[][] at = FIT.points(fresh.predictors());
    assertBelow(
        0.1, 1 - coverage(FIT.bands(at, 0.95, BandType.POINTWISE), fresh.each(fresh::centre)));
    double mean = Numbers.sum(Synthetic.map(T.a(), a -> Math.sin(6 * a))) / ROWS;
    double[] term = Synthetic.map(fresh.a(), a -> Math.sin(6 * a) - mean);
    assertBelow(0.1, 1 - coverage(FIT.terms(0.95, at), term));
    assertEquals(0.9, coverage(FIT.bands(at, 0.9, BandType.PREDICTION), fresh.y()), 0.03);
    double[] level = FIT.predict(at, 0, Extrapolation.CONSTANT, new double[] {0.2})[0];
    assertArrayEquals(fresh.each(row -> 0.2), FIT.cdf(at, level), 1e-3);
    assertBelow(
        0.07, fresh.error(level, row -> fresh.centre(row) + 0.3 * Numbers.normalQuantile(0.2)));
  }

  @Test
  void shapesPeriodsAndBoundsHoldByPredictor() {
    FitOptions options =
        MEDIAN
            .withTau(0.1, 0.9)
            .withPeriod(Math.PI / 3, Double.NaN, Double.NaN, Double.NaN)
            .withShapes(
                List.of(Set.of(), Set.of(Shape.INCREASING, Shape.CONVEX), Set.of(), Set.of()))
            .withBounds(-2, 6);
    Fit fit = T.fit(T.y(), options);
    double[] grid = Numbers.grid(0.01, 0.99, 500);
    for (double[] curve : fit.predict(along(1, grid), 0)) {
      for (int i = 2; i < grid.length; i++) {
        assertBelow(curve[i] + 1e-12, curve[i - 1]);
        assertBelow(curve[i] - curve[i - 1] + 1e-9, curve[i - 1] - curve[i - 2]);
      }
    }
    assertArrayEquals(
        fit.predict(along(0, grid), 0)[1],
        fit.predict(along(0, Synthetic.map(grid, a -> a + Math.PI)), 0)[1],
        1e-9);
    assertEquals(6, fit.predict(along(1, new double[] {50}), 0, Extrapolation.LINEAR)[1][0]);
  }

  @Test
  void weightsPickTheRowsAndSquaredLossGivesTheMean() {
    double[] y = T.y();
    FitOptions weighted = MEDIAN.withWeights(T.each(row -> row % 2 == 0 ? 1 : 1e-6));
    Fit fit = T.fit(T.each(row -> y[row] + row % 2 * 2), weighted);
    assertBelow(0.08, T.error(fit.fitted()[0], T::centre));
    double[] skewed = T.each(row -> T.centre(row) + Numbers.square(T.noise()[row]));
    double[] mean = T.fit(skewed, MEDIAN.withLoss(Loss.SQUARED)).fitted()[0];
    assertBelow(0.2, T.error(mean, row -> T.centre(row) + 1));
  }

  @Test
  void clustersKeepTheTermsFromFollowingThem() {
    SyntheticTable visits =
        new SyntheticTable(
            T.each(row -> T.a()[row / 10] + T.a()[row] / 100),
            T.b(),
            T.each(row -> T.c()[row / 10]),
            T.region(),
            T.each(row -> 2 * T.noise()[row / 10] + T.noise()[row] / 2));
    double plain = visits.error(visits.fit(visits.y(), MEDIAN).fitted()[0], visits::centre);
    for (FitOptions options :
        List.of(
            MEDIAN.withCluster(labels(ROWS, row -> "p" + row / 10)),
            MEDIAN.withTime(T.each(row -> row)))) {
      assertBelow(
          0.6 * plain, visits.error(visits.fit(visits.y(), options).fitted()[0], visits::centre));
    }
  }

  @Test
  void fourNumbersStayASurfaceAndFiveMakeASum() {
    double[][] four = {T.a(), T.b(), T.c(), T.noise()};
    assertRefused("additive", () -> LocalQr.fit(four, T.y(), MEDIAN.withBandwidth(2)).ranking());
    assertEquals(
        4, LocalQr.fit(four, T.y(), MEDIAN.withAdditive(true)).ranking().column("term").length);
    double[][] five = {T.a(), T.b(), T.c(), T.noise(), T.a()};
    assertEquals(5, LocalQr.fit(five, T.y(), MEDIAN).ranking().column("term").length);
    assertRefused(
        "at most 4 predictors", () -> LocalQr.fit(five, T.y(), MEDIAN.withAdditive(false)));
  }

  @Test
  void mistakesAndLimitsAreNamed() {
    double[][] wide = new double[101][];
    Arrays.fill(wide, T.a());
    assertRefused("100", () -> LocalQr.fit(wide, T.y(), MEDIAN));
    Predictors ids = Predictors.none().withCategories("id", labels(10_001, row -> "s" + row));
    assertRefused("number of categories", () -> LocalQr.fit(ids, new double[10_001], MEDIAN));
    Predictors text =
        T.predictors().withCategories("t", labels(ROWS, row -> row == 6 ? "1,5" : row + ".5"));
    assertRefused("row 7 (counting from 1) has \"1,5\"", () -> LocalQr.fit(text, T.y(), MEDIAN));
    assertRefused("cannot go with a bandwidth", () -> T.fit(T.y(), MEDIAN.withBandwidth(1)));
    assertRefused("no period", () -> T.fit(T.y(), MEDIAN.withPeriod(1, 1, 1, 4)));
    assertRefused(
        "no column b; its columns are a", () -> FIT.points(Predictors.none().withNumbers("a", 1)));
  }

  @Test
  void aQueryMayHaveMoreValuesThanOneOfASurface() {
    double[][] at = {new double[101_000], new double[101_000]};
    double[] levels = Numbers.grid(0.1, 0.9, 100);
    double[][] x = {T.each(row -> row % 7), T.each(row -> row % 11)};
    Fit sum = LocalQr.fit(x, T.y(), MEDIAN.withAdditive(true));
    assertEquals(101_000, sum.predict(at, 0, Extrapolation.CONSTANT, levels)[99].length);
    Fit surface = LocalQr.fit(x, T.y(), MEDIAN.withBandwidth(9));
    assertRefused("10000000", () -> surface.predict(at, 0, Extrapolation.CONSTANT, levels));
  }
}
