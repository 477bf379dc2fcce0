package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/** What censored fits recover, what they leave open, and what they refuse. */
class CensoringTest {
  private static final int ROWS = 1500;
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final FitOptions MEDIAN = FitOptions.defaults();

  /** Set -Dlocalqr.seed to try other data. */
  private final SplittableRandom random = new SplittableRandom(Long.getLong("localqr.seed", 1));

  private final double[] a = random.doubles(ROWS).toArray();
  private final double[] b = random.doubles(ROWS).toArray();
  private final String[] kind =
      IntStream.range(0, ROWS).mapToObj(row -> row % 2 == 0 ? "u" : "v").toArray(String[]::new);

  /** Its median is 2a. */
  private final double[] y =
      Numbers.tabulate(ROWS, row -> 2 * a[row] + 0.5 * random.nextGaussian());

  private final double[] limits = random.doubles(ROWS, -1, 5).toArray();

  @Test
  void aHiddenLevelIsNoSignOfMisfit() {
    SyntheticTable t = SyntheticTable.of(20_000, random.nextLong());
    double[] whole = t.each(row -> t.centre(row) / 2 + t.noise()[row]);
    Fit fit =
        t.fit(
            t.each(row -> Math.max(whole[row], 0.5)),
            MEDIAN.withTau(0.1).withLeftCensored(marks(whole.length, row -> whole[row] < 0.5)));
    assertFalse(fit.note().orElse("").contains("does not fit"), fit.note().toString());
  }

  private static boolean[] marks(int rows, IntPredicate isMarked) {
    boolean[] marks = new boolean[rows];
    IntStream.range(0, rows).forEach(row -> marks[row] = isMarked.test(row));
    return marks;
  }

  /** A curve, a surface or a model of terms, of the rows in some order. */
  private Predictors predictors(int count, int[] order) {
    Predictors curve = Predictors.none().withNumbers("a", Numbers.at(a, order));
    Predictors surface = curve.withNumbers("b", Numbers.at(b, order));
    return count == 1
        ? curve
        : count == 2
            ? surface
            : surface.withCategories(
                "kind", Arrays.stream(order).mapToObj(row -> kind[row]).toArray(String[]::new));
  }

  private Fit cut(int predictors, IntToDoubleFunction limit, FitOptions options, int[] order) {
    return LocalQr.fit(
        predictors(predictors, order),
        Numbers.tabulate(ROWS, i -> Math.min(y[order[i]], limit.applyAsDouble(order[i]))),
        options.withRightCensored(marks(ROWS, i -> y[order[i]] > limit.applyAsDouble(order[i]))));
  }

  private Fit cut(int predictors, IntToDoubleFunction limit) {
    return cut(predictors, limit, MEDIAN, IntStream.range(0, ROWS).toArray());
  }

  private static Predictors points(int count, double... a) {
    Predictors curve = Predictors.none().withNumbers("a", a);
    Predictors surface = curve.withNumbers("b", Numbers.filled(a.length, 0.5));
    return count == 1
        ? curve
        : count == 2
            ? surface
            : surface.withCategories(
                "kind", Arrays.stream(a).mapToObj(x -> "u").toArray(String[]::new));
  }

  private static Table bands(Fit fit, Predictors at) {
    return fit.bands(fit.points(at), 0.95, BandType.POINTWISE);
  }

  private static void assertRefused(String words, Runnable call) {
    String message = assertThrows(LqrException.class, call::run).getMessage();
    assertTrue(message.contains(words), message);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void theLevelIsRecoveredWhateverTheOrderAndTheThreads(int predictors) {
    Fit fit = cut(predictors, row -> limits[row]);
    Table bands = bands(fit, points(predictors, 0.2, 0.5, 0.8));
    assertArrayEquals(new double[] {0.4, 1, 1.6}, bands.column("estimate"), 0.17);
    assertEquals(List.of(), fit.warnings());
    Fit reversed =
        cut(
            predictors,
            row -> limits[row],
            MEDIAN.withThreads(1),
            IntStream.range(0, ROWS).map(row -> ROWS - 1 - row).toArray());
    for (String column : List.of("estimate", "upper")) {
      assertArrayEquals(
          bands.column(column),
          bands(reversed, points(predictors, 0.2, 0.5, 0.8)).column(column),
          1e-12);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void withNoRowCensoredItIsThePlainFit(int predictors) {
    Fit plain = LocalQr.fit(predictors(predictors, IntStream.range(0, ROWS).toArray()), y, MEDIAN);
    Predictors at = points(predictors, 0.1, 0.7);
    assertArrayEquals(
        bands(plain, at).column("lower"), bands(cut(predictors, row -> INF), at).column("lower"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void beyondTheFollowUpAllIsOpenWithOneWarning(int predictors) {
    Fit fit = cut(predictors, row -> 1.2);
    assertEquals(1, fit.warnings().size());
    assertTrue(fit.warnings().get(0).contains("the level 0.5 lies beyond the follow-up"));
    Table bands = bands(fit, points(predictors, 0.2, 0.9));
    assertEquals(0.5, bands.column("upper")[0], 0.25);
    assertEquals(INF, bands.column("upper")[1]);
    assertTrue(bands.column("lower")[1] <= 1.2);
    Table rise =
        fit.compare()
            .contrast(points(predictors, 0.4, 0.9), points(1, 0.2), ContrastOptions.defaults());
    assertEquals(0.4, rise.column("estimate")[0], 0.15);
    assertTrue(rise.column("upper")[0] < 0.8 && rise.column("lower")[1] < 1);
    assertEquals(INF, rise.column("upper")[1]);
    assertEquals(INF, rise.column("se")[1]);
    assertEquals(
        INF,
        fit.bands(fit.points(points(predictors, 0.5)), 0.95, BandType.PREDICTION)
            .column("upper")[0]);
  }

  @Test
  void theFollowUpMayDependOnAPredictorThatYDoesNot() {
    Fit fit = cut(3, row -> kind[row].equals("u") ? 0.5 : 9);
    Predictors at =
        Predictors.none()
            .withNumbers("a", 0.7, 0.7)
            .withNumbers("b", 0.5, 0.5)
            .withCategories("kind", "u", "v");
    assertEquals(INF, bands(fit, at).column("upper")[0]);
    assertEquals(1.5, bands(fit, at).column("upper")[1], 0.25);
    double[] terms = fit.terms(0.95).column("upper");
    assertEquals(INF, terms[terms.length - 2]);
    assertTrue(terms[terms.length - 1] < 1);
  }

  @Test
  void aLowerDetectionLimitIsNoFall() {
    double[] level = Numbers.tabulate(ROWS, row -> Math.exp(random.nextGaussian()));
    IntToDoubleFunction limit = row -> a[row] < 0.5 ? 1.3 : 0.2;
    Fit fit =
        LocalQr.fit(
            a,
            Numbers.tabulate(ROWS, row -> Math.max(level[row], limit.applyAsDouble(row))),
            MEDIAN
                .withTau(0.25, 0.75)
                .withLeftCensored(marks(ROWS, row -> level[row] < limit.applyAsDouble(row))));
    Table bands = fit.bands(new double[] {0.25, 0.75}, 0.95, BandType.POINTWISE);
    assertArrayEquals(new double[] {0.51, 0.51, 1.96, 1.96}, bands.column("estimate"), 0.35);
    assertEquals(-INF, bands.column("lower")[0]);
    double[] upper = bands.column("upper");
    assertTrue(upper[0] >= 1.3 && upper[1] < 0.7, Arrays.toString(upper));
    double[] flat = fit.compare().test(Hypothesis.FLAT).column("p_value");
    assertTrue(Arrays.stream(flat).allMatch(p -> p > 0.002), Arrays.toString(flat));
    assertTrue(fit.toString().contains(" on the left"));
  }

  @Test
  void aSingleXHasTheKaplanMeierQuantile() {
    // The survival falls to 7/8, 35/48, 35/64 and 35/192 at 1, 3, 5 and 7 weeks.
    double[] weeks = {1, 2, 3, 4, 5, 6, 7, 8};
    double[] x = new double[weeks.length];
    boolean[] isLost = marks(8, row -> row % 2 == 1);
    FitOptions levels = MEDIAN.withTau(0.125, 0.25, 0.3, 0.5);
    double[][] expected = {{2}, {3}, {5}, {7}};
    assertArrayEquals(
        expected,
        LocalQr.fit(x, weeks, levels.withRightCensored(isLost)).predict(new double[] {0}));
    Fit mirrored =
        LocalQr.fit(
            x,
            Arrays.stream(weeks).map(week -> -week).toArray(),
            MEDIAN.withTau(0.7).withLeftCensored(isLost));
    assertEquals(-5, mirrored.predict(new double[] {0})[0][0]);
  }

  @Test
  void aLongCurveIsFittedFromAllItsRows() {
    int rows = 40_000;
    double[] x = random.doubles(rows).toArray();
    double[] life =
        Numbers.tabulate(rows, row -> (2 + Math.sin(6 * x[row])) * random.nextExponential());
    double[] lost = random.doubles(rows, 0, 5).toArray();
    Fit fit =
        LocalQr.fit(
            x,
            Numbers.tabulate(rows, row -> Math.min(life[row], lost[row])),
            MEDIAN.withRightCensored(marks(rows, row -> life[row] > lost[row])));
    double[] at = Numbers.grid(0.1, 0.9, 9);
    assertArrayEquals(
        Arrays.stream(at).map(u -> (2 + Math.sin(6 * u)) * Math.log(2)).toArray(),
        fit.predict(at)[0],
        0.1);
    assertEquals(1 - Math.exp(-1), fit.cdf(new double[] {Math.PI / 6}, new double[] {2})[0], 0.025);
  }

  @Test
  void scoresAndSummariesAreThoseOfTheHiddenValues() {
    Fit fit = cut(1, row -> limits[row]);
    Predictors rows = Predictors.none().withNumbers("a", a);
    double loss = fit.compare().score(rows, y, null).column("loss")[0];
    double[] seen = Numbers.tabulate(ROWS, row -> Math.min(y[row], limits[row]));
    Table marked =
        fit.compare().score(rows, seen, null, null, marks(ROWS, row -> y[row] > limits[row]));
    for (Table table : List.of(marked, fit.compare().score(null), fit.summary())) {
      assertEquals(loss, table.column("loss")[0], 0.07 * loss);
      assertEquals(0.5, table.column("share_below")[0], 0.04);
    }
    Comparisons unmarked = fit.compare();
    assertTrue(unmarked.score(rows, seen, null).column("loss")[0] > 1.5 * loss);
    assertTrue(unmarked.warnings().get(0).contains("no column \"right_censored\""));
  }

  @Test
  void testsFindEffectsAndNotTheCensoring() {
    Fit fit = cut(3, row -> limits[row] - 2 * b[row] + 1);
    double[] p = fit.compare().test(Hypothesis.FLAT, "a", "b", "kind").column("p_value");
    assertTrue(p[0] < 1e-10 && p[1] > 0.002 && p[2] > 0.002, Arrays.toString(p));
    for (double shift : new double[] {0, 0.3}) {
      double[] own = Numbers.tabulate(ROWS, row -> y[row] + shift * (row % 2));
      IntToDoubleFunction limit = row -> limits[row] + 3 * (row % 2);
      GroupedFit groups =
          LocalQr.fitGroups(
              kind,
              new double[][] {a},
              Numbers.tabulate(ROWS, row -> Math.min(own[row], limit.applyAsDouble(row))),
              MEDIAN.withRightCensored(marks(ROWS, row -> own[row] > limit.applyAsDouble(row))));
      assertEquals(shift > 0, groups.compare().test(Hypothesis.EQUAL).column("p_value")[0] < 0.002);
    }
  }

  @Test
  void whatCannotBeFittedIsNamed() {
    boolean[] some = marks(ROWS, row -> row % 5 == 4);
    FitOptions right = MEDIAN.withRightCensored(some);
    assertRefused("both true in row 5", () -> LocalQr.fit(a, y, right.withLeftCensored(some)));
    assertRefused(
        "right_censored has 3", () -> LocalQr.fit(a, y, MEDIAN.withRightCensored(new boolean[3])));
    assertRefused(
        "all 1500 rows of y are censored",
        () -> LocalQr.fit(a, y, MEDIAN.withLeftCensored(marks(ROWS, row -> true))));
    assertRefused(
        "method \"pointwise\"", () -> LocalQr.fit(a, y, right.withMethod(Method.POINTWISE)));
    assertRefused("a bandwidth", () -> LocalQr.fit(a, y, right.withBandwidth(0.1)));
    assertRefused("loss \"squared\"", () -> LocalQr.fit(a, y, right.withLoss(Loss.SQUARED)));
  }

  @Test
  void hiddenRowsStillSayThatTheyLieBeyond() {
    double[] life =
        Numbers.tabulate(
            ROWS, row -> Math.exp(0.5 * random.nextGaussian() + (a[row] > 0.6 ? 3 : 0)));
    Fit fit =
        LocalQr.fit(
            a,
            Arrays.stream(life).map(own -> Math.min(own, 4)).toArray(),
            MEDIAN.withTau(0.5, 0.9).withRightCensored(marks(ROWS, row -> life[row] > 4)));
    double[] p = fit.compare().test(Hypothesis.FLAT).column("p_value");
    assertTrue(p[0] < 1e-10 && Double.isNaN(p[1]), Arrays.toString(p));
    assertEquals(0.5, fit.summary().column("share_below")[0], 0.05);
    assertTrue(fit.bands(new double[] {0.8}, 0.95, BandType.POINTWISE).column("lower")[0] > 2);
  }

  @Test
  void aContrastIsOpenWhereABandIs() {
    Fit fit = cut(1, row -> 1.2);
    double[] at = Numbers.grid(0.5, 0.7, 41);
    double[] bands = bands(fit, points(1, at)).column("upper");
    double[] rises =
        fit.compare()
            .contrast(points(1, at), points(1, 0.1), ContrastOptions.defaults())
            .column("upper");
    assertTrue(IntStream.range(0, at.length).allMatch(i -> bands[i] < INF || rises[i] == INF));
    assertTrue(rises[0] < INF);
  }
}
