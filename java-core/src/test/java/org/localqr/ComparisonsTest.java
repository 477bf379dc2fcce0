package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/** Contrasts, tests, breaks and scores: what they equal, what they find, and what they refuse. */
class ComparisonsTest {
  private static final int ROWS = 900;
  private static final ContrastOptions PLAIN = ContrastOptions.defaults();
  private static final FitOptions LEVELS = FitOptions.defaults().withTau(0.25, 0.5, 0.75);

  /** Set -Dlocalqr.seed to try other data. */
  private final SplittableRandom random = new SplittableRandom(Long.getLong("localqr.seed", 1));

  private final double[] a = Numbers.tabulate(ROWS, row -> random.nextDouble());
  private final double[] b = Numbers.tabulate(ROWS, row -> random.nextDouble());
  private final double[] idle = Numbers.tabulate(ROWS, row -> a[row] + random.nextDouble());
  private final String[] kind =
      IntStream.range(0, ROWS).mapToObj(row -> row % 3 == 0 ? "v" : "u").toArray(String[]::new);
  private final double[] y =
      response(row -> Math.sin(6 * a[row]) + 2 * b[row] + (row % 3 == 0 ? 1 : 0));
  private final Predictors table =
      Predictors.none()
          .withNumbers("a", a)
          .withNumbers("b", b)
          .withNumbers("idle", idle)
          .withCategories("kind", kind);

  private double[] response(IntToDoubleFunction centre) {
    return Numbers.tabulate(ROWS, row -> centre.applyAsDouble(row) + 0.3 * random.nextGaussian());
  }

  private static Predictors along(double... x) {
    return Predictors.none().withNumbers("x", x);
  }

  private static Predictors point(String kind) {
    return Predictors.none()
        .withNumbers("a", 0.3)
        .withNumbers("b", 0.5)
        .withNumbers("idle", 1)
        .withCategories("kind", kind);
  }

  /** Within five standard errors, of which the interval spans about four. */
  private static void assertHolds(double truth, Table table, int row, double widest) {
    double width = table.column("upper")[row] - table.column("lower")[row];
    assertTrue(width > 0 && width < widest, table.toString());
    assertEquals(truth, table.column("estimate")[row], 1.25 * width, table.toString());
  }

  private static void assertRefused(String words, Runnable call) {
    String message = assertThrows(LqrException.class, call::run).getMessage();
    assertTrue(message.contains(words), message);
  }

  @Test
  void withoutAReferenceAContrastIsTheBand() {
    Fit curve = LocalQr.fit(a, y, LEVELS);
    Fit surface = LocalQr.fit(Predictors.none().withNumbers("a", a).withNumbers("b", b), y, LEVELS);
    Fit terms = LocalQr.fit(table, y, LEVELS);
    for (Fit fit : List.of(curve, surface, terms)) {
      Predictors at = fit == curve ? along(0.3) : point("v");
      Table band = fit.bands(fit.points(at), 0.95, BandType.POINTWISE);
      Table contrast = fit.compare().contrast(at, null, PLAIN);
      assertArrayEquals(band.column("estimate"), contrast.column("estimate"));
      double width = band.column("upper")[0] - band.column("lower")[0];
      assertArrayEquals(band.column("lower"), contrast.column("lower"), 0.03 * width);
      assertArrayEquals(band.column("upper"), contrast.column("upper"), 0.03 * width);
    }
  }

  @Test
  void anEstimateIsTheDifferenceOfThePredictions() {
    Fit fit = LocalQr.fit(table, y, LEVELS);
    Predictors other = Predictors.none().withCategories("kind", "u");
    double[][] first = fit.predict(fit.points(point("v")), 0);
    double[][] second = fit.predict(fit.points(point("u")), 0);
    double[] gaps = Numbers.tabulate(3, level -> first[level][0] - second[level][0]);
    Table contrast = fit.compare().contrast(point("v"), other, PLAIN);
    assertArrayEquals(gaps, contrast.column("estimate"));
    assertHolds(1, contrast, 1, 0.15);
    Table versus = fit.compare().contrast(point("v"), other, PLAIN.withVersus(0.5));
    assertArrayEquals(
        Numbers.tabulate(3, level -> gaps[level] - gaps[1]), versus.column("estimate"));
    assertEquals(0, versus.column("se")[1]);
    assertTrue(versus.column("se")[2] < 1.5 * contrast.column("se")[2]);
  }

  @Test
  void theErrorsOfTheTwoSidesCancel() {
    Comparisons curve = LocalQr.fit(a, y).compare();
    double[] errors = curve.contrast(along(0.3, 0.301, 0.8), along(0.3), PLAIN).column("se");
    assertEquals(0, errors[0], 1e-12);
    assertTrue(errors[1] < errors[2] / 20);
    assertEquals(
        0,
        LocalQr.fit(table, y, LEVELS)
            .compare()
            .contrast(point("v"), point("v"), PLAIN)
            .column("se")[0],
        1e-7);
  }

  @Test
  void aUniformIntervalLiesBetweenThePointwiseOneAndBonferronis() {
    Comparisons fit = LocalQr.fit(table, y, FitOptions.defaults()).compare();
    Predictors some =
        Predictors.none()
            .withNumbers("a", Numbers.grid(0.1, 0.9, 200))
            .withNumbers("b", 0.5)
            .withNumbers("idle", 1)
            .withCategories("kind", "u");
    double plain = fit.contrast(some, null, PLAIN).column("upper")[50];
    double uniform = fit.contrast(some, null, PLAIN.withType(BandType.UNIFORM)).column("upper")[50];
    assertTrue(
        plain < uniform
            && uniform
                < fit.contrast(some, null, PLAIN.withLevel(1 - 0.05 / 200)).column("upper")[50]);
  }

  @ParameterizedTest
  @EnumSource(
      value = Link.class,
      names = {"IDENTITY", "LOG"})
  void theMeanSlopeIsInTheUnitsOfY(Link link) {
    boolean isLog = link == Link.LOG;
    double[] response = isLog ? Arrays.stream(y).map(Math::exp).toArray() : y;
    Table slopes =
        LocalQr.fit(table, response, FitOptions.defaults().withLink(link))
            .compare()
            .contrast(null, null, PLAIN.withDeriv(1).withAverage(true));
    assertArrayEquals(new String[] {"a", "b", "idle"}, slopes.labels("term"));
    double truth =
        !isLog
            ? 2
            : 2
                * Numbers.sum(
                    Numbers.tabulate(
                        ROWS,
                        row ->
                            Math.exp(Math.sin(6 * a[row]) + 2 * b[row] + (row % 3 == 0 ? 1 : 0))))
                / ROWS;
    assertHolds(truth, slopes, 1, truth / 3);
  }

  @Test
  void twoOfManyCategoriesAreCompared() {
    String[] shops =
        IntStream.range(0, ROWS).mapToObj(row -> "s" + row % 90).toArray(String[]::new);
    Predictors wide =
        Predictors.none()
            .withNumbers("a", a)
            .withNumbers("size", Numbers.tabulate(ROWS, row -> row % 90 % 7))
            .withCategories("shop", shops);
    Comparisons fit =
        LocalQr.fit(wide, response(row -> a[row] + row % 90 % 2), FitOptions.defaults()).compare();
    Predictors at =
        Predictors.none()
            .withNumbers("a", 0.5)
            .withNumbers("size", 3)
            .withCategories("shop", "s1", "s2");
    Table contrast = fit.contrast(at, Predictors.none().withCategories("shop", "s2"), PLAIN);
    assertHolds(1, contrast, 0, 0.9);
    assertEquals(0, contrast.column("se")[1], 1e-7);
    double[] p = fit.test(Hypothesis.FLAT).column("p_value");
    assertTrue(p[0] < 1e-6 && Double.isNaN(p[1]) && p[2] < 1e-6, Arrays.toString(p));
    assertTrue(
        fit.warnings().stream().anyMatch(text -> text.contains("there is no test for size")));
  }

  @Test
  void testsFindWhatIsThereAndLittleElse() {
    Fit fit = LocalQr.fit(table, y, LEVELS);
    Table flat = fit.compare().test(Hypothesis.FLAT);
    for (int row = 0; row < 12; row++) {
      assertEquals(
          flat.labels("term")[row].equals("idle"),
          flat.column("p_value")[row] > 1e-4,
          flat.toString());
    }
    double[] linear = fit.compare().test(Hypothesis.LINEAR, "a", "b").column("p_value");
    assertTrue(linear[1] < 1e-10 && linear[4] > 1e-4);
    Table ranking = fit.ranking(true);
    assertEquals("idle", ranking.labels("term")[3]);
    assertTrue(ranking.column("p_value")[2] < 1e-10 && ranking.column("p_value")[3] > 1e-4);
    double[] fanning =
        Numbers.tabulate(ROWS, row -> 2 * b[row] + (0.2 + 2 * a[row]) * random.nextGaussian());
    double[] parallel =
        LocalQr.fit(table, fanning, LEVELS)
            .compare()
            .test(Hypothesis.PARALLEL, "a", "b")
            .column("p_value");
    assertTrue(parallel[0] < 1e-6 && parallel[1] > 1e-4, Arrays.toString(parallel));
  }

  @Test
  void anEmptyCellOfAPairHidesNoMainTerm() {
    String[] sites =
        IntStream.range(0, ROWS)
            .mapToObj(row -> "s" + (row % 3 == 0 ? row % 2 : row % 5))
            .toArray(String[]::new);
    Predictors crossed =
        Predictors.none().withCategories("kind", kind).withCategories("site", sites);
    Table tests =
        LocalQr.fit(
                crossed,
                response(row -> row % 3 == 0 ? 1 : 0),
                FitOptions.defaults().withInteractions(List.of(new int[] {0, 1})))
            .compare()
            .test(Hypothesis.FLAT);
    assertArrayEquals(new String[] {"kind", "site", "kind:site"}, tests.labels("term"));
    assertTrue(
        tests.column("p_value")[0] < 1e-10 && tests.column("p_value")[2] > 1e-4, tests.toString());
  }

  @Test
  void aSurfaceIsNotFlatInAPredictorThatOnlyInteracts() {
    Comparisons fit =
        LocalQr.fit(
                new double[][] {a, b},
                response(row -> 6 * (a[row] - 0.5) * (b[row] - 0.5)),
                FitOptions.defaults())
            .compare();
    assertTrue(fit.test(Hypothesis.FLAT, "x2").column("p_value")[0] < 1e-10);
    assertTrue(fit.test(Hypothesis.LINEAR, "x2").column("p_value")[0] > 1e-4);
  }

  @Test
  void rowsThatLieExactlyOnALineAreNoBend() {
    for (double noisy : new double[] {0, 0.3}) {
      double[] listed =
          Numbers.tabulate(
              ROWS, row -> 2 * a[row] + (random.nextDouble() < noisy ? random.nextGaussian() : 0));
      assertTrue(
          LocalQr.fit(a, listed).compare().test(Hypothesis.LINEAR).column("p_value")[0] > 1e-4);
    }
  }

  @Test
  void whatTheRowsCannotTellIsSaid() {
    double[] doses = Numbers.tabulate(ROWS, row -> row % 4);
    Comparisons steps = LocalQr.fit(doses, y, FitOptions.defaults().withBreaks(3)).compare();
    assertTrue(Double.isNaN(steps.breaks(0.95).column("estimate")[0]));
    assertTrue(steps.warnings().get(0).contains("too few distinct values on one side"));
    Comparisons few = LocalQr.fit(Arrays.copyOf(a, 6), Arrays.copyOf(y, 6)).compare();
    few.contrast(null, null, PLAIN);
    assertTrue(few.warnings().get(0).startsWith("only 6 rows"));
    double[] time = Numbers.tabulate(200, row -> row);
    Comparisons series =
        LocalQr.fit(time, Arrays.copyOf(y, 200), FitOptions.defaults().withTime(time)).compare();
    series.contrast(along(10), along(100), PLAIN);
    assertTrue(series.warnings().get(0).contains("a series of only 200 rows"));
  }

  @Test
  void aLevelWithinAPointMassIsFlat() {
    double[] rain =
        Numbers.tabulate(
            ROWS, row -> random.nextDouble() < 0.95 - 0.75 * a[row] ? 0 : 1 + random.nextDouble());
    double[] p =
        LocalQr.fit(a, rain, FitOptions.defaults().withTau(0.1, 0.8))
            .compare()
            .test(Hypothesis.FLAT)
            .column("p_value");
    assertTrue(p[0] == 1 && p[1] < 1e-6, Arrays.toString(p));
  }

  @Test
  void groupsAreComparedByTheirColumn() {
    Comparisons fit =
        LocalQr.fitGroups(kind, new double[][] {a}, y, FitOptions.defaults()).compare();
    Table each =
        fit.contrast(
            along(0.3, 0.6), Predictors.none().withCategories("by", "u"), PLAIN.withAverage(true));
    assertArrayEquals(new String[] {"u", "v"}, each.labels("group"));
    assertEquals(0, each.column("se")[0], 1e-12);
    assertHolds(1, each, 1, 0.7);
    assertTrue(fit.test(Hypothesis.EQUAL).column("p_value")[0] < 1e-10);
    assertArrayEquals(new String[] {"u", "v"}, fit.test(Hypothesis.LINEAR).labels("group"));
    Comparisons same =
        LocalQr.fitGroups(kind, new double[][] {a}, response(row -> a[row]), FitOptions.defaults())
            .compare();
    assertTrue(same.test(Hypothesis.EQUAL).column("p_value")[0] > 1e-4);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBreakHasItsSizeAndAFoundOneAWiderInterval(boolean hasTerms) {
    double[] stepped =
        response(row -> (hasTerms ? b[row] : 0) + (a[row] >= 0.5 ? 2 + 30 * (a[row] - 0.5) : 0));
    Predictors x = hasTerms ? table : along(a);
    FitOptions given =
        hasTerms
            ? FitOptions.defaults().withBreaks(Arrays.asList(new double[] {0.5}, null, null, null))
            : FitOptions.defaults().withBreaks(0.5);
    Table known = LocalQr.fit(x, stepped, given).compare().breaks(0.95);
    assertArrayEquals(new String[] {"jump", "kink"}, known.labels("kind"));
    assertArrayEquals(new double[] {1, 1}, known.column("given"));
    assertHolds(2, known, 0, 0.6);
    assertEquals(30, known.column("estimate")[1], 25);
    Table found = LocalQr.fit(x, stepped, FitOptions.defaults()).compare().breaks(0.95);
    assertEquals(0.5, found.column("x")[0], 0.01);
    assertEquals(0, found.column("given")[0]);
    assertHolds(2, found, 0, 1.4);
    assertTrue(
        found.column("upper")[0] - found.column("lower")[0]
            > 1.3 * (known.column("upper")[0] - known.column("lower")[0]));
  }

  @Test
  void aScoreOnNewRowsIsTheirCheckLoss() {
    Fit fit = LocalQr.fit(a, y, LEVELS);
    double[] levels = fit.predict(b)[2];
    Table score = fit.compare().score(along(b), y, kind);
    assertArrayEquals(new String[] {"u", "u", "u", "v", "v", "v"}, score.labels("split"));
    assertEquals(300, score.column("rows")[5]);
    assertEquals(
        IntStream.range(0, 300)
            .mapToDouble(i -> Numbers.checkLoss(y[3 * i] - levels[3 * i], 0.75))
            .average()
            .orElseThrow(),
        score.column("loss")[5],
        1e-12);
    assertEquals(
        IntStream.range(0, 300).filter(i -> y[3 * i] < levels[3 * i]).count() / 300.0,
        score.column("share_below")[5],
        1e-12);
  }

  @Test
  void crossValidationHoldsOutWholeClustersAndTheFuture() {
    String[] shops =
        IntStream.range(0, ROWS).mapToObj(row -> "s" + row / 30).toArray(String[]::new);
    double[] effects = Numbers.tabulate(30, shop -> 3.0 * (shop % 2));
    Predictors x = Predictors.none().withNumbers("a", a).withCategories("shop", shops);
    double[] sales = response(row -> effects[row / 30]);
    assertEquals(
        0.12,
        LocalQr.fit(x, sales, FitOptions.defaults()).compare().score(null).column("loss")[0],
        0.02);
    assertTrue(
        LocalQr.fit(x, sales, FitOptions.defaults().withCluster(shops))
                .compare()
                .score(null)
                .column("loss")[0]
            > 0.5);
    double[] time = Numbers.tabulate(ROWS, row -> row);
    Table backtest =
        LocalQr.fit(time, response(row -> row / 10.0), FitOptions.defaults().withTime(time))
            .compare()
            .score(null);
    assertEquals(750, backtest.column("rows")[0]);
    assertTrue(backtest.column("share_below")[0] < 0.05);
  }

  @Test
  void neitherTheOrderOfTheRowsNorTheThreadsMatter() {
    UnaryOperator<double[]> back = values -> Numbers.tabulate(ROWS, row -> values[ROWS - 1 - row]);
    String[] kinds =
        IntStream.range(0, ROWS).mapToObj(row -> kind[ROWS - 1 - row]).toArray(String[]::new);
    Predictors reversed =
        Predictors.none()
            .withNumbers("a", back.apply(a))
            .withNumbers("b", back.apply(b))
            .withNumbers("idle", back.apply(idle))
            .withCategories("kind", kinds);
    Comparisons first = LocalQr.fit(table, y, LEVELS.withThreads(1)).compare();
    Comparisons second = LocalQr.fit(reversed, back.apply(y), LEVELS.withThreads(3)).compare();
    assertArrayEquals(
        first.test(Hypothesis.FLAT).column("statistic"),
        second.test(Hypothesis.FLAT).column("statistic"),
        1e-6);
    assertArrayEquals(first.score(null).column("loss"), second.score(null).column("loss"), 1e-9);
    ContrastOptions slopes = PLAIN.withDeriv(1).withAverage(true);
    assertArrayEquals(
        first.contrast(null, null, slopes).column("se"),
        second.contrast(null, null, slopes).column("se"),
        1e-9);
  }

  @Test
  void whatCannotBeAskedIsNamed() {
    Comparisons fit = LocalQr.fit(table, y, FitOptions.defaults()).compare();
    assertRefused("term names \"idel\"", () -> fit.test(Hypothesis.FLAT, "idel"));
    assertRefused("no term \"a:idle\"", () -> fit.test(Hypothesis.FLAT, "a:idle"));
    assertRefused("\"kind\" holds categories", () -> fit.test(Hypothesis.LINEAR, "kind"));
    assertRefused("\"parallel\" compares levels", () -> fit.test(Hypothesis.PARALLEL));
    assertRefused("\"equal\" compares groups", () -> fit.test(Hypothesis.EQUAL));
    assertRefused(
        "one for each of the 1 points, but has 2",
        () -> fit.contrast(point("u"), Predictors.none().withNumbers("a", 0.1, 0.2), PLAIN));
    assertRefused(
        "versus must be one of the fitted levels (0.25, 0.5, 0.75)",
        () -> LocalQr.fit(a, y, LEVELS).compare().contrast(null, null, PLAIN.withVersus(0.6)));
    assertRefused(
        "\"pointwise\" for an average",
        () -> fit.contrast(null, null, PLAIN.withAverage(true).withType(BandType.UNIFORM)));
    assertRefused("compact", () -> LocalQr.fit(a, y).compact().compare().test(Hypothesis.FLAT));
  }

  @Test
  void aMeanSlopeLeavesOutTheGaps() {
    double[] gappy = Numbers.tabulate(ROWS, row -> row % 4 == 0 ? Double.NaN : b[row]);
    Fit fit =
        LocalQr.fit(
            Predictors.none().withNumbers("a", a).withNumbers("b", gappy),
            response(row -> 2 * b[row]),
            FitOptions.defaults().withMissing(Missing.KEEP));
    assertEquals(
        2,
        fit.compare()
            .contrast(null, null, PLAIN.withDeriv(1).withAverage(true))
            .column("estimate")[1],
        0.25);
  }

  @Test
  void groupsThatShareClustersErrTogetherInAnAverage() {
    double[] ofClusters = Numbers.tabulate(30, cluster -> random.nextGaussian());
    double[] shared = response(row -> ofClusters[row / 30]);
    FitOptions options =
        FitOptions.defaults()
            .withCluster(
                IntStream.range(0, ROWS).mapToObj(row -> "c" + row / 30).toArray(String[]::new));
    String[] groups =
        IntStream.range(0, ROWS).mapToObj(row -> "g" + row % 5).toArray(String[]::new);
    double pooled =
        LocalQr.fit(a, shared, options)
            .compare()
            .contrast(null, null, PLAIN.withAverage(true))
            .column("se")[0];
    Table apart =
        LocalQr.fitGroups(groups, new double[][] {a}, shared, options)
            .compare()
            .contrast(null, null, PLAIN.withAverage(true));
    assertEquals(1, apart.column("se")[0] / pooled, 0.35);
  }

  @Test
  void groupsThatShareNoXCannotBeEqual() {
    String[] halves =
        Arrays.stream(a).mapToObj(x -> x < 0.5 ? "before" : "after").toArray(String[]::new);
    assertRefused(
        "no two share any values of x",
        () ->
            LocalQr.fitGroups(halves, new double[][] {a}, y, LEVELS)
                .compare()
                .test(Hypothesis.EQUAL));
  }

  @Test
  void aContrastWarnsOfAnInteractionThatFewRowsCannotFit() {
    int[] warned = new int[2];
    for (int sample = 0; sample < 20; sample++) {
      double[][] x =
          IntStream.range(0, 5)
              .mapToObj(axis -> random.doubles(150).toArray())
              .toArray(double[][]::new);
      int size = sample % 2;
      double[] own =
          Numbers.tabulate(
              150,
              row ->
                  x[3][row]
                      + (x[0][row] > 0.4 && x[1][row] > 0.4 && x[2][row] > 0.4 ? 2 * size : 0)
                      + 0.5 * random.nextGaussian());
      Comparisons compared = LocalQr.fit(x, own, FitOptions.defaults()).compare();
      compared.contrast(null, null, PLAIN.withAverage(true));
      warned[size] += compared.warnings().toString().contains("may interact in a way") ? 1 : 0;
    }
    assertTrue(warned[0] <= 3 && warned[1] >= 7, Arrays.toString(warned));
  }
}
