package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.localqr.internal.data.Stored;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Labels;
import org.localqr.internal.wire.Operations;
import org.localqr.internal.wire.ResultCodec;
import org.localqr.internal.wire.Values;

/** What the options link and missing refuse, imply and store, and how gaps pass through queries. */
class LinkAndMissingTest {
  private static final int ROWS = 600;
  private static final SyntheticTable TABLE = SyntheticTable.of(ROWS, 1);
  private static final FitOptions LOG = FitOptions.defaults().withLink(Link.LOG);
  private static final FitOptions KEEP = FitOptions.defaults().withMissing(Missing.KEEP);
  private static final double[] PRODUCT = TABLE.each(row -> Math.exp(TABLE.y()[row]));

  /** Every fifth row lacks a, and its y is 3 where that of the others is a. */
  private static final double[] A = TABLE.each(row -> row % 5 == 0 ? Double.NaN : TABLE.a()[row]);

  private static final double[] Y =
      TABLE.each(row -> (row % 5 == 0 ? 3 : A[row]) + TABLE.b()[row] + TABLE.noise()[row] / 10);
  private static final double[][] X = {A, TABLE.b()};

  private static void assertRefused(Executable call, String... words) {
    String message = String.valueOf(assertThrows(LqrException.class, call).getMessage());
    Arrays.stream(words).forEach(word -> assertTrue(message.contains(word), message));
  }

  private static Values run(String operation, Values request) {
    return Operations.run(operation, request, new Monitor());
  }

  private static double[] with(double[] values, int row, double value) {
    double[] changed = values.clone();
    changed[row] = value;
    return changed;
  }

  @Test
  void theLogLinkIsRefusedWhereItCannotBeHonoured() {
    assertRefused(
        () -> LocalQr.fit(TABLE.a(), PRODUCT, LOG),
        "\"log\"",
        "curve",
        "additive = TRUE",
        "log(y)");
    assertRefused(() -> LocalQr.fit(X, PRODUCT, LOG), "\"log\"", "surface");
    assertRefused(() -> TABLE.fit(PRODUCT, LOG.withLoss(Loss.SQUARED)), "\"log\"", "\"squared\"");
    assertRefused(
        () -> LocalQr.fit(TABLE.a(), PRODUCT, LOG.withAdditive(true).withShape(Shape.CONCAVE)),
        "\"log\"",
        "concave");
    assertRefused(() -> TABLE.fit(with(PRODUCT, 6, -2), LOG), "y is -2 in row 7 ", "\"log\"");
  }

  @Test
  void aCurveAcceptsTheOtherLinks() {
    for (Link link : List.of(Link.AUTO, Link.IDENTITY)) {
      assertArrayEquals(
          LocalQr.fit(A, Y).fitted(),
          LocalQr.fit(A, Y, FitOptions.defaults().withLink(link)).fitted());
    }
  }

  @Test
  void theLinkIsChosenUnlessAPlainSumWasAskedFor() {
    Values request = new Values().put("data.x", A).put("data.y", Y).put("option.missing", "keep");
    assertEquals("auto", run("settings", request).text("link"));
    assertEquals("identity", run("settings", request.put("option.additive", 1)).text("link"));
    assertEquals("auto", run("settings", request.put("option.link", "auto")).text("link"));
  }

  @Test
  void bothAreSavedAndOlderFitsLackThem() {
    Fit fit = TABLE.fit(PRODUCT, LOG.withMissing(Missing.KEEP));
    assertTrue(fit.toString().contains("kernel, log link\n"), fit.toString());
    Values saved = ResultCodec.write(Stored.contentsOf(fit));
    assertEquals(
        List.of("log", "keep"), List.of(saved.text("fit.link"), saved.text("fit.missing")));
    assertArrayEquals(fit.fitted(), Fit.restore(ResultCodec.readModel(saved)).fitted());

    Fit plain = TABLE.fit(PRODUCT, FitOptions.defaults().withAdditive(true));
    assertFalse(plain.toString().contains("link"));
    Values old =
        ResultCodec.write(Stored.contentsOf(plain)).without("fit.link").without("fit.missing");
    FitSpec spec = ResultCodec.readModel(old).spec();
    assertEquals(Link.IDENTITY, spec.get(Option.LINK));
    assertEquals(Missing.DROP, spec.get(Option.MISSING));
  }

  @Test
  void eachGroupChoosesItsLink() {
    String[] by = IntStream.range(0, ROWS).mapToObj(row -> "g" + row % 2).toArray(String[]::new);
    double[] sum = TABLE.y();
    double[] y = TABLE.each(row -> row % 2 == 0 ? PRODUCT[row] : sum[row] - 9);
    GroupedFit fits =
        LocalQr.fitGroups(List.<String[]>of(by), TABLE.predictors(), y, FitOptions.defaults());
    assertEquals(Set.of(Link.LOG, Link.IDENTITY), Stored.contentsOf(fits).links());
    assertTrue(fits.toString().contains("log link in some groups"), fits.toString());
    assertEquals("mixed", ResultCodec.write(Stored.contentsOf(fits)).text("fit.link"));
  }

  @Test
  void keptGapsRefuseWhatNeedsASurface() {
    assertRefused(() -> LocalQr.fit(X, Y, KEEP.withAdditive(false)), "\"keep\"", "additive off");
    assertRefused(() -> LocalQr.fit(X, Y, KEEP.withBandwidth(1)), "\"keep\"", "a bandwidth");
    assertRefused(
        () -> LocalQr.fit(A, Y, KEEP.withMethod(Method.POINTWISE)), "\"keep\"", "\"pointwise\"");
  }

  @Test
  void gapsInRowsThatAreLeftOutAnywayLeaveACurve() {
    double[] y = TABLE.each(row -> row % 10 == 0 ? Double.NaN : Y[row]);
    double[] weights = TABLE.each(row -> row % 10 == 5 ? 0 : 1);
    Fit fit = LocalQr.fit(A, y, KEEP.withWeights(weights));
    assertEquals(List.of(), fit.warnings());
    assertArrayEquals(
        LocalQr.fit(A, y, FitOptions.defaults().withWeights(weights)).fitted(), fit.fitted());
    assertEquals(Double.NaN, fit.predict(new double[] {Double.NaN})[0][0]);
    assertTrue(fit.warnings().get(0).contains("a missing result"));
  }

  @Test
  void theWarningOfDroppedRowsSaysHowToKeepThem() {
    assertTrue(LocalQr.fit(A, Y).warnings().get(0).contains("missing = \"keep\""));
  }

  @Test
  void everyQueryAnswersAtAGap() {
    Fit fit = LocalQr.fit(X, with(Y, 10, Double.NaN), KEEP);
    assertEquals(List.of(ROWS - 1, 1), List.of(fit.rows(), fit.dropped()));
    for (double[] ofRows : List.of(fit.fitted()[0], fit.cdf())) {
      assertArrayEquals(
          new int[] {10},
          IntStream.range(0, ROWS).filter(row -> Double.isNaN(ofRows[row])).toArray());
    }
    // The fit saw gaps in a, and none in b.
    double[][] at = {{Double.NaN, 0.5}, {0.5, Double.NaN}};
    double[] truth = {3.5, 1};
    assertArrayEquals(truth, fit.predict(at, 0)[0], 0.1);
    assertArrayEquals(truth, fit.predict(at, 0, Extrapolation.LINEAR)[0], 0.1);
    double[] tau = {0.7};
    assertArrayEquals(truth, fit.predict(at, 0, Extrapolation.LINEAR, tau)[0], 0.2);
    // Where b is unknown, its own spread adds to that of the noise.
    assertArrayEquals(new double[] {3.62, 1.35}, fit.shortfall(at, tau, Tail.UPPER)[0], 0.1);
    assertArrayEquals(new double[] {0.5, 0.5}, fit.cdf(at, fit.predict(at, 0)[0]), 1e-6);
    Table bands = fit.bands(at, 0.9, BandType.POINTWISE);
    assertArrayEquals(truth, bands.column("lower"), 0.1);
    assertArrayEquals(truth, bands.column("upper"), 0.1);
    for (int i = 0; i < truth.length; i++) {
      assertTrue(bands.column("lower")[i] < bands.column("upper")[i]);
    }
    assertArrayEquals(
        new double[] {3.66, 1.5}, fit.bands(at, 0.9, BandType.PREDICTION).column("upper"), 0.15);
    for (double[][] slopes :
        List.of(fit.predict(at, 1), fit.predict(at, 1, Extrapolation.CONSTANT, tau))) {
      assertArrayEquals(new double[] {0, 0}, new double[] {slopes[0][0], slopes[1][1]}, 1e-12);
      assertArrayEquals(new double[] {1, 1}, new double[] {slopes[0][1], slopes[1][0]}, 0.5);
    }
    assertEquals(List.of(), fit.warnings());
    assertEquals(Set.of(), run("verify", ResultCodec.write(Stored.contentsOf(fit))).names());
  }

  @Test
  void aPredictorMayBeAllGapsOrTheOnlyOne() {
    assertEquals(3.5, LocalQr.fit(A, Y, KEEP).predict(new double[] {Double.NaN})[0][0], 0.15);
    double[] none = Numbers.filled(ROWS, Double.NaN);
    Predictors x =
        Predictors.none()
            .withNumbers("a", A)
            .withNumbers("b", none)
            .withCategories("c", new String[ROWS]);
    Fit fit = LocalQr.fit(x, Y, KEEP);
    assertEquals(3.5, fit.fitted()[0][0], 0.15);
    Values saved = ResultCodec.write(Stored.contentsOf(fit));
    assertEquals(Set.of(), run("verify", saved).names());
    assertEquals("terms", run("plot", saved.put("which", "curve")).text("layout"));
  }

  @Test
  void aGapInOneGroupMakesAllAdditive() {
    String[] by =
        IntStream.range(0, ROWS)
            .mapToObj(row -> row % 5 < 3 ? "gaps" : "full")
            .toArray(String[]::new);
    GroupedFit fits = LocalQr.fitGroups(by, X, Y, KEEP);
    double[][] at = {{Double.NaN}, {0.5}};
    assertEquals(3.5, fits.group("gaps").predict(at, 0)[0][0], 0.1);
    assertEquals(1, fits.group("full").predict(at, 0)[0][0], 0.1);
  }

  @Test
  void aMissingCategoryIsNoUnseenOneAndIsDrawnLast() {
    @Nullable String[] labels = new String[ROWS];
    Arrays.setAll(labels, row -> row % 7 == 0 ? null : "r" + TABLE.region()[row]);
    double[] y = TABLE.each(row -> Y[row] - (row % 7 == 0 ? 2 : 0));
    Fit fit =
        LocalQr.fit(
            Predictors.none().withNumbers("a", A).withCategories("region", labels), y, KEEP);
    Predictors at =
        Predictors.none().withNumbers("a", 0.5, 0.5).withCategories("region", null, "new");
    double[] found = fit.predict(fit.points(at), 0)[0];
    assertEquals(-1, found[0], 0.2);
    assertTrue(found[1] > 0);

    Values picture = run("plot", ResultCodec.write(Stored.contentsOf(fit)).put("which", "curve"));
    assertEquals(
        List.of("r0", "r1", "r2", "r3", "(missing)"), Labels.split(picture.text("panel2.labels")));
    assertEquals(ROWS, picture.numbers("panel2.rows.x").length);
    assertEquals(ROWS * 4 / 5, picture.numbers("panel1.rows.x").length);
    for (String drawn : List.of("1.curves.x", "1.rows.y", "2.rows.y", "2.effects.left")) {
      assertTrue(Arrays.stream(picture.numbers("panel" + drawn)).allMatch(Double::isFinite), drawn);
    }
  }

  @Test
  void termsTakeATypeAndADerivative() {
    Fit fit = LocalQr.fit(X, Y, KEEP);
    double[][] at = {{0.3, 0.6}, {0.3, 0.6}};
    assertArrayEquals(
        Numbers.filled(4, 1), fit.terms(0.9, BandType.POINTWISE, 1, at).column("estimate"), 0.4);
    assertTrue(
        fit.terms(0.9, BandType.UNIFORM, 0).column("upper")[50]
            > fit.terms(0.9).column("upper")[50]);
  }
}
