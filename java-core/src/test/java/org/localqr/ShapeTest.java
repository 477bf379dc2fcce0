package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.internal.numeric.Numbers;

/** Shapes, bounds, and what lies beyond the data. */
class ShapeTest {
  private static final FitOptions PLAIN = FitOptions.defaults();
  private static final FitOptions LEVELS = PLAIN.withTau(0.1, 0.5, 0.55, 0.9);
  private static final double ROUNDING = 1e-9;

  /** Finer than any knots, and reaching beyond the data. */
  private static final double[] FINE = Numbers.grid(-0.5, 1.5, 4001);

  private static final double[] AT = Numbers.grid(0.01, 0.99, 99);

  static Stream<Set<Shape>> shapes() {
    return Stream.concat(
        Arrays.stream(Shape.values()).map(Set::of),
        Stream.of(Shape.INCREASING, Shape.DECREASING)
            .flatMap(
                slope -> Stream.of(Set.of(slope, Shape.CONVEX), Set.of(slope, Shape.CONCAVE))));
  }

  static Stream<Set<Shape>> someShapes() {
    return Stream.of(
        Set.of(Shape.DECREASING), Set.of(Shape.CONVEX), Set.of(Shape.INCREASING, Shape.CONCAVE));
  }

  private static double[] steps(double[] values) {
    return Numbers.tabulate(values.length - 1, i -> values[i + 1] - values[i]);
  }

  private static void assertSign(Set<Shape> shape, Shape up, Shape down, double[] values) {
    int sign = shape.contains(up) ? 1 : shape.contains(down) ? -1 : 0;
    double worst = Arrays.stream(values).map(value -> sign * value).min().orElseThrow();
    assertTrue(worst > -ROUNDING, shape + " fails by " + worst);
  }

  private static void assertShape(Set<Shape> shape, double[][] levels) {
    for (int level = 0; level < levels.length; level++) {
      assertSign(shape, Shape.INCREASING, Shape.DECREASING, steps(levels[level]));
      assertSign(shape, Shape.CONVEX, Shape.CONCAVE, steps(steps(levels[level])));
      for (int i = 0; level > 0 && i < levels[level].length; i++) {
        assertTrue(levels[level][i] >= levels[level - 1][i], "levels cross");
      }
    }
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void aShapeHoldsEverywhereWhateverTheData(Set<Shape> shape) {
    List<DoubleUnaryOperator> curves =
        List.of(x -> Math.sin(7 * x), x -> x > 0.5 ? 2 : 0, x -> -x * x, x -> 0);
    for (int seed = 0; seed < 4; seed++) {
      Synthetic data =
          Synthetic.around(curves.get(seed % 4), 0.3, new int[] {2000, 250, 25, 100}[seed], seed);
      FitOptions options = LEVELS.withShapes(List.of(shape));
      Fit fit =
          data.fit(seed % 2 == 0 ? options : options.withWeights(data.x()).withTime(data.x()));
      assertShape(shape, fit.predict(new double[][] {FINE}, 0, Extrapolation.LINEAR));
      for (double[] slopes : fit.predict(new double[][] {FINE}, 1, Extrapolation.LINEAR)) {
        assertSign(shape, Shape.INCREASING, Shape.DECREASING, slopes);
        assertSign(shape, Shape.CONVEX, Shape.CONCAVE, steps(slopes));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("someShapes")
  void aSurfaceKeepsTheShapeOfEachPredictor(Set<Shape> shape) {
    Synthetic data = Synthetic.wave(400, 1);
    double[] other = new SplittableRandom(2).doubles(400).toArray();
    double[] y = Numbers.tabulate(400, i -> data.y()[i] * other[i] + other[i]);
    Set<Shape> second = Set.of(Shape.INCREASING);
    Fit fit =
        LocalQr.fit(new double[][] {data.x(), other}, y, LEVELS.withShapes(List.of(shape, second)));
    double[] line = Numbers.grid(-0.3, 1.3, 801);
    for (double place : new double[] {-0.2, 0.03, 0.411, 0.9, 1.2}) {
      double[] fixed = Synthetic.map(line, x -> place);
      assertShape(shape, fit.predict(new double[][] {line, fixed}, 0, Extrapolation.LINEAR));
      assertShape(second, fit.predict(new double[][] {fixed, line}, 0, Extrapolation.LINEAR));
    }
  }

  @Test
  void aShapeMayGoWithThePeriodOfAnotherPredictor() {
    Synthetic data = Synthetic.wave(300, 1);
    double[] other = new SplittableRandom(2).doubles(300).toArray();
    Set<Shape> shape = Set.of(Shape.DECREASING);
    Fit fit =
        LocalQr.fit(
            new double[][] {data.x(), other},
            data.y(),
            LEVELS.withPeriod(Double.NaN, 1).withShapes(List.of(shape, Set.of())));
    assertShape(shape, fit.predict(new double[][] {AT, Synthetic.map(AT, x -> 0.99)}, 0));
    assertArrayEquals(
        fit.predict(new double[][] {{0.5}, {0.25}}, 0),
        fit.predict(new double[][] {{0.5}, {3.25}}, 0));
  }

  private static double errorWithOverWithout(DoubleUnaryOperator curve, Shape shape) {
    double with = 0;
    double without = 0;
    for (int seed = 0; seed < 30; seed++) {
      Synthetic data = Synthetic.around(curve, 0.3, 250, seed);
      Fit fit = data.fit(PLAIN.withShape(shape));
      assertEquals(List.of(), fit.warnings());
      with += Synthetic.meanError(fit.predict(AT)[0], AT, curve);
      without += Synthetic.meanError(data.fit(PLAIN).predict(AT)[0], AT, curve);
    }
    return with / without;
  }

  @Test
  void aTrueShapeHelps() {
    assertTrue(errorWithOverWithout(x -> Numbers.clamp(5 * x - 2, 0, 1), Shape.INCREASING) < 0.95);
    assertTrue(errorWithOverWithout(x -> 3 * Math.abs(x - 0.5), Shape.CONVEX) < 1);
  }

  @Test
  void aPointMassKeepsItsValue() {
    Synthetic data = Synthetic.around(x -> 6 * x - 3, 0.5, 600, 1);
    Fit fit =
        LocalQr.fit(
            data.x(),
            Synthetic.map(data.y(), y -> Math.max(0, y)),
            PLAIN.withShape(Shape.INCREASING));
    assertArrayEquals(new double[3], fit.predict(new double[] {0.05, 0.2, 0.35})[0]);
  }

  @Test
  void aFalseShapeGetsTheFitAndAWarning() {
    assertTrue(
        Synthetic.wave(250, 1)
            .fit(PLAIN.withShape(Shape.INCREASING))
            .warnings()
            .toString()
            .contains("contradict"));
  }

  @ParameterizedTest
  @EnumSource
  void curvesAndBandsStayWithinTheBounds(Method method) {
    Synthetic data = Synthetic.around(x -> 1.3 * x - 0.1, 0.2, 200, 1);
    Fit fit =
        LocalQr.fit(
            data.x(),
            Synthetic.map(data.y(), y -> Numbers.clamp(y, 0, 1)),
            LEVELS.withMethod(method).withBounds(0, 1));
    double[][] at = {Numbers.grid(-2, 3, 101)};
    Table bands = fit.bands(at, 0.99, BandType.UNIFORM, 0, Extrapolation.LINEAR);
    for (String name : List.of("estimate", "lower", "upper")) {
      assertTrue(Arrays.stream(bands.column(name)).allMatch(y -> y >= 0 && y <= 1), name);
    }
    assertEquals(1, fit.predict(at, 0, Extrapolation.LINEAR)[1][100]);
    assertEquals(0, fit.predict(at, 1, Extrapolation.LINEAR)[1][100]);
  }

  @Test
  void aLineGoesOnWithAStableSlopeAndWideningBands() {
    for (int seed = 0; seed < 20; seed++) {
      Fit fit = Synthetic.around(x -> 2 * x, 0.3, 500, seed).fit(PLAIN);
      double[][] at = {{0.5, 1, 1.5, 2}};
      double[] curve = fit.predict(at, 0, Extrapolation.LINEAR)[0];
      double slope = fit.predict(at, 1, Extrapolation.LINEAR)[0][3];
      assertEquals(2, slope, 0.6);
      assertEquals(slope / 2, curve[3] - curve[2], ROUNDING);
      assertEquals(fit.predict(new double[] {0.5})[0][0], curve[0]);
      Table bands = fit.bands(at, 0.95, BandType.POINTWISE, 0, Extrapolation.LINEAR);
      double[] margins = Numbers.tabulate(4, i -> bands.column("upper")[i] - curve[i]);
      assertTrue(margins[1] < margins[2] && margins[2] < margins[3]);
      assertEquals(List.of(), fit.warnings());
    }
  }

  @Test
  void bandsCoverTheSlope() {
    int covered = 0;
    double width = 0;
    for (int seed = 0; seed < 20; seed++) {
      Table bands =
          Synthetic.wave(500, seed)
              .fit(PLAIN)
              .bands(new double[][] {AT}, 0.95, BandType.POINTWISE, 1, Extrapolation.CONSTANT);
      double[] lower = bands.column("lower");
      double[] upper = bands.column("upper");
      for (int i = 0; i < AT.length; i++) {
        double slope = 6 * Math.cos(6 * AT[i]);
        covered += lower[i] <= slope && slope <= upper[i] ? 1 : 0;
        width += (upper[i] - lower[i]) / 20 / AT.length;
      }
    }
    assertTrue(covered > 0.9 * 20 * AT.length && width < 5, covered + " covered, width " + width);
  }

  private static void assertRefused(String words, FitOptions options) {
    String message =
        assertThrows(
                LqrException.class,
                () -> LocalQr.fit(new double[] {1, 2, 3, 4}, new double[] {0, 1, -2, 3}, options))
            .getMessage();
    assertTrue(message.contains(words), message);
  }

  @Test
  void whatCannotHoldIsRefusedByName() {
    assertRefused("y is -2 in row 3", PLAIN.withBounds(0, Double.POSITIVE_INFINITY));
    assertRefused("the first is smaller", PLAIN.withBounds(5, -5));
    assertRefused("shape cannot go with period", PLAIN.withShape(Shape.CONVEX).withPeriod(7));
    assertRefused(
        "both \"increasing\" and \"decreasing\"",
        PLAIN.withShape(Shape.INCREASING, Shape.DECREASING));
    assertRefused(
        "method \"pointwise\"", PLAIN.withShape(Shape.CONVEX).withMethod(Method.POINTWISE));
  }
}
