package org.localqr.internal.plot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.localqr.LqrException;
import org.localqr.internal.data.Kind;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.Values;

/** What plots show, mostly as a host asks for it. */
class PlotTest {
  private static final int ROWS = 400;
  private static final double[] X = Numbers.tabulate(ROWS, row -> 10 * Numbers.scattered(row));
  private static final double[] Y =
      Numbers.tabulate(ROWS, row -> Math.sin(X[row]) + Math.sin(row * row) / 3);

  private static Values wave() {
    return new Values().put("data.x", X).put("data.y", Y);
  }

  private static Values run(String operation, Values request) {
    return Operations.run(operation, request, new Monitor());
  }

  private static Values fit(Values request) {
    return Operations.fitted(request, run("fit", request));
  }

  private static Values plot(Values fit, String which) {
    return run("plot", fit.copy().put("which", which));
  }

  private static String labels(int count) {
    return Labels.join(IntStream.range(0, count).mapToObj(i -> "k" + i).toList());
  }

  private static Values withCategories(int count) {
    return wave()
        .put("data.x2", Numbers.tabulate(ROWS, row -> row % count))
        .put("data.x2_kind", "category")
        .put("data.x2_labels", labels(count))
        .put("data.y", Numbers.tabulate(ROWS, row -> Y[row] + 3 * Math.cos(row % count)))
        .put("option.tau", 0.9, 0.1, 0.5);
  }

  private static void assertRefused(Values fit, String which, String words) {
    String message =
        String.valueOf(assertThrows(LqrException.class, () -> plot(fit, which)).getMessage());
    assertTrue(message.contains(words), message);
  }

  @ParameterizedTest
  @CsvSource({"6000, 24", "9000, 12", "21000, 7", "102000, 34"})
  void thinnedRowsKeepBothEndsAndEveryPhaseOfACycle(int rows, int cycle) {
    int[] kept = ShownRows.thinned(IntStream.range(0, rows).toArray(), 3000);
    assertTrue(kept.length <= 3000);
    assertEquals(List.of(0, rows - 1), List.of(kept[0], kept[kept.length - 1]));
    int[] counts = new int[cycle];
    Arrays.stream(kept).forEach(row -> counts[row % cycle]++);
    Arrays.stream(counts).forEach(count -> assertEquals(1, count * cycle / 3000.0, 0.35));
  }

  @Test
  void aShortLegendHasTheMedianAndTheOuterLevels() {
    for (double[] levels :
        List.of(
            Numbers.tabulate(19, i -> (i + 1) / 20.0),
            Numbers.tabulate(14, i -> (14 - i) / 20.0))) {
      double[] listed =
          Arrays.stream(Legend.of(levels).listed()).mapToDouble(i -> levels[i]).toArray();
      assertTrue(listed.length <= 12);
      assertArrayEquals(Numbers.sorted(listed), listed);
      assertEquals(0.05, listed[0]);
      assertEquals(Arrays.stream(levels).max().orElseThrow(), listed[listed.length - 1]);
      assertTrue(Arrays.stream(listed).anyMatch(tau -> tau == 0.5));
    }
  }

  @Test
  void limitsHoldWhatIsDrawnButNotAFarRow() {
    double[] y = Numbers.grid(0, 1, 101);
    assertArrayEquals(new double[] {-0.08, 2.08}, YLimits.of(y, new double[] {2}, false), 1e-12);
    y[50] = 1e6;
    assertArrayEquals(new double[] {-0.08, 2.08}, YLimits.of(y, new double[] {2}, false), 1e-12);
    assertArrayEquals(new double[] {2, 4}, YLimits.of(new double[] {3}, new double[] {3}, false));
  }

  @Test
  void logarithmicLimitsLeaveOutABandBelowZero() {
    assertArrayEquals(
        new double[] {Math.pow(10, -0.08), Math.pow(10, 2.08)},
        YLimits.of(new double[] {1, 10, 100}, new double[] {-5, 10}, true),
        1e-9);
    assertRefused(fit(wave()).put("log_y", "yes"), "curve", "needs positive values");
  }

  @Test
  void lengthsOnTimesGetAUnitThatReadsWell() {
    assertEquals(new LengthUnit("hours", 3600), LengthUnit.readable(Kind.TIME, 1.5 * 86_400));
    assertEquals(new LengthUnit("seconds", 1), LengthUnit.readable(Kind.DURATION, 0.01));
    Values times =
        wave()
            .put("data.x", Numbers.tabulate(ROWS, row -> 86_400 * X[row]))
            .put("data.x_kind", "time")
            .put("option.bandwidth", 20 * 3600);
    Values panel = plot(fit(times), "curve").under("panel1.");
    assertEquals("hours", panel.text("unit"));
    assertEquals(20, panel.numbers("bandwidths.bandwidth")[0], 1e-12);
    assertEquals(1, panel.numbers("shares_bandwidth")[0]);
  }

  @Test
  void completeRowsAreShownWithinTheirPeriod() {
    double[] y = Y.clone();
    y[0] = Double.NaN;
    Values panel = plot(fit(wave().put("data.y", y).put("option.period", 4)), "curve");
    assertArrayEquals(
        Arrays.stream(X).skip(1).map(x -> x % 4).toArray(), panel.numbers("panel1.rows.x"), 1e-12);
  }

  @Test
  void theFanPairsTheLevelsAroundTheMedian() {
    Values fit = fit(wave());
    Values panel = plot(fit, "fan").under("panel1.");
    double[] x = panel.numbers("curves.x");
    double[] coverages = Arrays.stream(panel.numbers("intervals.coverage")).distinct().toArray();
    assertArrayEquals(new double[] {0.99, 0.95, 0.8, 0.5}, coverages, 1e-12);
    fit.put("at", x).put("option.tau", 0.995, 0.975, 0.9, 0.75);
    assertArrayEquals(run("predict", fit).numbers("estimate"), panel.numbers("intervals.upper"));
  }

  @Test
  void centilesAreThoseOfTheFittedRows() {
    double[] weights = Numbers.filled(ROWS, 1);
    weights[7] = Double.NaN;
    Values fit = fit(wave().put("data.weights", weights));
    assertArrayEquals(
        run("cdf", fit).numbers("estimate"), plot(fit, "centiles").numbers("panel1.rows.y"));
  }

  @Test
  void aSurfaceIsBlankFarFromItsRows() {
    double[] near = Numbers.tabulate(ROWS, row -> X[row] + Math.sin(row));
    Values panel = plot(fit(wave().put("data.x2", near)), "curve").under("panel1.");
    int side = panel.numbers("grid.x").length;
    double[] map = panel.numbers("maps.estimate");
    assertTrue(Double.isNaN(map[side / 2]));
    assertFalse(Double.isNaN(map[side / 2 * side + side / 2]));
  }

  @Test
  void aSurfaceThatLeftAColumnOutIsDrawnAsACurve() {
    Values request = wave().put("data.x", Numbers.filled(ROWS, 1)).put("data.x2", X);
    Values picture = plot(fit(request), "curve");
    assertEquals("curve", picture.text("layout"));
    assertArrayEquals(X, picture.numbers("panel1.rows.x"));
  }

  @Test
  void groupsThatAreLeftOutAreCounted() {
    Values groups =
        fit(
            wave()
                .put("data.by", Numbers.tabulate(ROWS, row -> row % 40))
                .put("data.by_labels", labels(40))
                .put("option.bandwidth", 9));
    Values picture = plot(groups.put("no_bands", "yes"), "curve");
    assertEquals("25 of 40 groups", picture.text("note"));
    assertEquals("k24\n", picture.text("panel25.labels"));
    assertFalse(picture.has("panel26.labels") || picture.has("panel1.curves.lower"));
    assertRefused(groups, "fan", "this plot is for one group");
  }

  @Test
  void partialResidualsAreTheTermPlusTheResidualOfTheMiddleLevel() {
    Values fit = fit(withCategories(3));
    double[] fitted = run("fitted", fit).numbers("estimate");
    double[] y = fit.numbers("data.y");
    Values atRows = fit.copy().put("at", X).putAll("at2", fit.under("data.x2").without("_kind"));
    double[] term = run("terms", atRows).numbers("estimate");
    Values picture = plot(fit, "curve");
    assertArrayEquals(
        Numbers.tabulate(ROWS, row -> term[2 * ROWS + row] + y[row] - fitted[2 * ROWS + row]),
        picture.numbers("panel1.rows.y"),
        1e-12);
    assertEquals(labels(3), picture.text("panel2.labels"));
    double[] jittered = picture.numbers("panel2.rows.x");
    IntStream.range(0, ROWS).forEach(row -> assertEquals(row % 3, jittered[row], 0.4));
  }

  @Test
  void manyCategoriesStandUnnamedInTheOrderOfTheirEffects() {
    Values panel = plot(fit(withCategories(31)), "curve").under("panel2.");
    assertEquals("", panel.text("labels"));
    double[] left = Arrays.copyOfRange(panel.numbers("effects.left"), 62, 93);
    double[] effects = Arrays.copyOfRange(panel.numbers("effects.estimate"), 62, 93);
    assertArrayEquals(Numbers.ascending(effects), Numbers.ascending(left));
    assertArrayEquals(Numbers.grid(-0.5, 29.5, 31), Numbers.sorted(left), 1e-12);
  }

  @Test
  void aFitRefusesThePlotsThatItCannotShow() {
    Values curve = fit(wave());
    assertRefused(curve, "pie", "which must be one of \"curve\"");
    assertRefused(curve, "critical", "no critical values");
    assertRefused(curve.put("option.level", 0.5), "check", "this plot has none");
    assertRefused(fit(withCategories(3)), "fan", "\"centiles\" for an additive model");
    Values two =
        wave().put("option.bandwidth", 2).put("data.x2", Numbers.tabulate(ROWS, Math::sin));
    assertRefused(fit(two), "derivative", "is for one predictor, but the fit has 2");
    Values three = two.put("data.x3", Numbers.tabulate(ROWS, row -> Math.cos(3 * row)));
    assertRefused(fit(three), "curve", "a surface of two predictors, but this one has 3");
  }
}
