package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.internal.data.Stored;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.wire.ResultCodec;

/** Neither the order of a surface's columns nor a column that adds nothing changes its answers. */
class SurfaceColumnsTest {
  private static final int ROWS = 120;
  private static final SplittableRandom RANDOM = new SplittableRandom(8);
  private static final double[] A = RANDOM.doubles(ROWS).toArray();
  private static final double[] B = RANDOM.doubles(ROWS, 0, 50).toArray();
  private static final double[] C = RANDOM.ints(ROWS, 0, 4).asDoubleStream().toArray();
  private static final double[] ONES = Numbers.filled(ROWS, 1);
  private static final double[] Y =
      Numbers.tabulate(ROWS, i -> Math.sin(5 * A[i]) + B[i] / 40 + 0.2 * RANDOM.nextGaussian());
  private static final FitOptions TWO_LEVELS = FitOptions.defaults().withTau(0.3, 0.6);

  private static double[][] table(double[]... columns) {
    return columns;
  }

  private static Fit reloaded(Fit fit) {
    return Fit.restore(ResultCodec.readModel(ResultCodec.write(Stored.contentsOf(fit))));
  }

  static Stream<FitOptions> methods() {
    return Stream.of(
        TWO_LEVELS, TWO_LEVELS.withBandwidth(2), TWO_LEVELS.withMethod(Method.POINTWISE));
  }

  private static void assertSameValues(Fit fit, double[][] at, Fit other, double[][] otherAt) {
    assertArrayEquals(fit.fitted(), other.fitted());
    assertArrayEquals(fit.cdf(), other.cdf());
    assertArrayEquals(fit.summary().column("loss"), other.summary().column("loss"));
    for (BandType type : List.of(BandType.POINTWISE, BandType.PREDICTION)) {
      assertArrayEquals(
          fit.bands(at, 0.9, type).column("upper"),
          other.bands(otherAt, 0.9, type).column("upper"));
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void theOrderChangesNothing(FitOptions options) {
    Fit fit = LocalQr.fit(table(A, B), Y, options);
    Fit swapped = reloaded(LocalQr.fit(table(B, A), Y, options));
    assertSameValues(reloaded(fit), table(A, B), swapped, table(B, A));
    double[][] slopes = fit.predict(table(A, B), 1);
    assertArrayEquals(
        table(slopes[1], slopes[0], slopes[3], slopes[2]), swapped.predict(table(B, A), 1));
    assertArrayEquals(fit.path(A, B).column("x2"), swapped.path(B, A).column("x"));
  }

  @Test
  void periodsAndShapesFollowTheirColumns() {
    Set<Shape> rising = Set.of(Shape.INCREASING);
    Fit fit =
        LocalQr.fit(
            table(A, B, C),
            Y,
            TWO_LEVELS.withPeriod(0, 0, 4).withShapes(List.of(Set.of(), rising, Set.of())));
    Fit turned =
        LocalQr.fit(
            table(C, A, B),
            Y,
            TWO_LEVELS.withPeriod(4, 0, 0).withShapes(List.of(Set.of(), Set.of(), rising)));
    assertSameValues(fit, table(A, B, C), reloaded(turned), table(C, A, B));
  }

  @Test
  void aConstantColumnLeavesTheCurveOfTheOther() {
    Fit fit = LocalQr.fit(table(ONES, B), Y, TWO_LEVELS);
    assertEquals(
        List.of("the predictor x1 is constant; the fit leaves out what adds nothing"),
        fit.warnings());
    Fit curve = LocalQr.fit(B, Y, TWO_LEVELS);
    assertSameValues(curve, table(B), reloaded(fit), table(ONES, B));
    double[][] slopes = curve.predict(B, 1);
    double[] flat = new double[ROWS];
    assertArrayEquals(table(flat, slopes[0], flat, slopes[1]), fit.predict(table(ONES, B), 1));
  }

  @Test
  void aBandwidthStaysInRobustStandardDeviations() {
    Fit fit = reloaded(LocalQr.fit(table(B, ONES), Y, TWO_LEVELS.withBandwidth(0.5)));
    double[] sorted = Numbers.sorted(B);
    double unit = (Numbers.quantile(sorted, 0.75) - Numbers.quantile(sorted, 0.25)) / 1.349;
    assertArrayEquals(
        LocalQr.fit(B, Y, TWO_LEVELS.withBandwidth(0.5 * unit)).fitted(), fit.fitted());
    assertEquals(0.5, fit.summary().column("bandwidth_median")[0], 1e-12);
    assertEquals(0.5, fit.path(B, ONES).column("bandwidth")[0], 1e-12);
  }

  @Test
  void aCollinearColumnGoesWhereverItStands() {
    double[] sum = Numbers.tabulate(ROWS, i -> 1 + 50 * A[i] - 2 * B[i]);
    Fit fit = LocalQr.fit(table(A, B, sum), Y, TWO_LEVELS);
    assertTrue(fit.warnings().get(0).contains("is collinear with"), fit.warnings()::toString);
    assertSameValues(
        fit, table(A, B, sum), LocalQr.fit(table(sum, B, A), Y, TWO_LEVELS), table(sum, B, A));
  }

  @Test
  void aGapInAnUnusedColumnStillDropsItsRow() {
    double[] gapped = Numbers.tabulate(ROWS, i -> i == 3 ? Double.NaN : 1);
    Fit fit = reloaded(LocalQr.fit(table(A, gapped), Y, TWO_LEVELS));
    double[] without = Numbers.tabulate(ROWS, i -> A[i] * gapped[i]);
    assertSameValues(LocalQr.fit(without, Y, TWO_LEVELS), table(A), fit, table(A, ONES));
    assertEquals(1, fit.dropped());
  }

  @Test
  void constantColumnsAloneGiveTheQuantilesOfY() {
    assertArrayEquals(
        LocalQr.fit(ONES, Y, TWO_LEVELS).fitted(),
        reloaded(LocalQr.fit(table(ONES, ONES), Y, TWO_LEVELS)).fitted());
  }

  @Test
  void aCalibrationNeedsEveryColumn() {
    String message =
        assertThrows(
                LqrException.class,
                () -> LocalQr.calibrate(table(A, ONES), CalibrationOptions.defaults()))
            .getMessage();
    assertTrue(message.contains("x2 is constant"), message);
  }
}
