package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.internal.numeric.Numbers;

/** What must not change a result, for every estimator in every domain that it has. */
class LawsTest {
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @MethodSource("everyCase")
  @interface Everywhere {}

  private enum Way {
    BLEND,
    BLEND_MEAN,
    POINTWISE,
    FIXED,
    FIXED_MEAN,
    // The rest are for one predictor.
    TESTED_BLEND,
    SMOOTHED,
    YU_JONES,
    CAI_XU;

    /** A bandwidth is in the units of x, and a noise scale in those of y. */
    FitOptions options(double bandwidth, double scale) {
      FitOptions quantile = FitOptions.defaults().withTau(0.75);
      FitOptions mean = FitOptions.defaults().withLoss(Loss.SQUARED);
      return switch (this) {
        case BLEND -> quantile;
        case BLEND_MEAN -> mean;
        case POINTWISE -> quantile.withMethod(Method.POINTWISE);
        case FIXED -> quantile.withBandwidth(bandwidth);
        case FIXED_MEAN -> mean.withBandwidth(bandwidth);
        case TESTED_BLEND -> quantile.withScale(scale);
        case SMOOTHED -> quantile.withMethod(Method.SMOOTHED);
        case YU_JONES -> quantile.withBandwidth(BandwidthRule.YU_JONES);
        case CAI_XU -> quantile.withBandwidth(BandwidthRule.CAI_XU);
      };
    }
  }

  private enum Place {
    LINE,
    CIRCLE,
    SPACE,
    CYLINDER,
    GROUP,
    // The rest are additive models.
    SUM,
    PERIODIC_SUM,
    SUM_WITH_CATEGORIES,
    GROUP_OF_SUMS
  }

  /** An estimator in a domain. Rows hold x, a second predictor, y, a weight and a category. */
  private record Case(Way way, Place place, int size, String categoryNames) {
    Case(Way way, Place place, int size) {
      this(way, place, size, "abcd");
    }

    boolean isSpace() {
      return place == Place.SPACE || place == Place.CYLINDER;
    }

    boolean isAdditive() {
      return place.compareTo(Place.SUM) >= 0;
    }

    boolean hasCategories() {
      return place == Place.SUM_WITH_CATEGORIES || place == Place.GROUP_OF_SUMS;
    }

    boolean exists() {
      return isAdditive()
          ? way == Way.BLEND || way == Way.BLEND_MEAN
          : !isSpace() || way.compareTo(Way.TESTED_BLEND) < 0;
    }

    double[][] rows() {
      SplittableRandom random = new SplittableRandom(1);
      return Stream.generate(
              () -> {
                // Some x are tied, and all are exact in binary, so that a shift loses no digit.
                double x = random.nextInt(1 << 10) / 1024.0;
                double other = random.nextInt(1 << 20) / 1048576.0;
                int category = hasCategories() ? random.nextInt(CATEGORIES) : 0;
                double y =
                    Math.sin(2 * Math.PI * x)
                        + (isSpace() || isAdditive() ? other : 0)
                        + category / 2.0
                        + 0.3 * random.nextGaussian();
                return new double[] {x, other, y, 1 + random.nextInt(3), category};
              })
          .limit(size)
          .toArray(double[][]::new);
    }

    double[] curve(double[][] rows) {
      return curve(rows, 1, 0, 1, 2);
    }

    /** Fits with x times a stretch plus a shift, and with a y that is in the given unit. */
    double[] curve(double[][] rows, double stretch, double shift, double unit, int threads) {
      IntFunction<double[]> column = c -> Numbers.tabulate(rows.length, row -> rows[row][c]);
      UnaryOperator<double[]> moved = values -> Synthetic.map(values, x -> stretch * x + shift);
      FitOptions options =
          way.options(isSpace() ? 1.2 : 0.15 * stretch, 0.2 * unit)
              .withWeights(column.apply(3))
              .withThreads(threads);
      options =
          switch (place) {
            case CIRCLE -> options.withPeriod(stretch);
            case CYLINDER, PERIODIC_SUM -> options.withPeriod(stretch, Double.NaN);
            default -> options;
          };
      options = isAdditive() ? options.withAdditive(true) : options;
      Predictors x = table(moved.apply(column.apply(0)), column.apply(1), column.apply(4));
      String[] by = Collections.nCopies(rows.length, "all").toArray(String[]::new);
      Fit fit =
          place == Place.GROUP || place == Place.GROUP_OF_SUMS
              ? LocalQr.fitGroups(Collections.singletonList(by), x, column.apply(2), options)
                  .group("all")
              : LocalQr.fit(x, column.apply(2), options);
      double[][] at =
          fit.points(
              table(
                  moved.apply(AT),
                  Numbers.tabulate(AT.length, Numbers::scattered),
                  Numbers.tabulate(AT.length, point -> point % CATEGORIES)));
      double[] curve = fit.predict(at, 0)[0];
      double[][] alone =
          Arrays.stream(at).map(values -> new double[] {values[7]}).toArray(double[][]::new);
      assertEquals(curve[7], fit.predict(alone, 0)[0][0], "a point depends on the others");
      return curve;
    }

    private Predictors table(double[] x, double[] other, double[] categories) {
      Predictors table = Predictors.none().withNumbers("x", x);
      table = isSpace() || isAdditive() ? table.withNumbers("other", other) : table;
      String[] labels =
          Arrays.stream(categories)
              .mapToObj(code -> "" + categoryNames.charAt((int) code))
              .toArray(String[]::new);
      return hasCategories() ? table.withCategories("category", labels) : table;
    }
  }

  private static final int CATEGORIES = 4;
  private static final double[] AT = Numbers.tabulate(29, i -> (2 * i + 3) / 64.0 + 1 / 4096.0);

  static Stream<Case> everyCase() {
    return Arrays.stream(Way.values())
        .flatMap(way -> Arrays.stream(Place.values()).map(place -> new Case(way, place, 300)))
        .filter(Case::exists);
  }

  /** Work is shared among threads only on larger data. */
  static Stream<Case> withLargeOnes() {
    return Stream.concat(
        everyCase(),
        Stream.of(
            new Case(Way.BLEND, Place.LINE, 30_000),
            new Case(Way.FIXED, Place.LINE, 30_000),
            new Case(Way.BLEND, Place.SPACE, 10_000),
            new Case(Way.BLEND, Place.SUM_WITH_CATEGORIES, 30_000)));
  }

  /** Means, and rules that rest on a mean loss, feel every distance. */
  static Stream<Case> robustCases() {
    return everyCase()
        .filter(
            given ->
                !Set.of(Way.BLEND_MEAN, Way.FIXED_MEAN, Way.YU_JONES, Way.CAI_XU)
                    .contains(given.way));
  }

  private static double[][] changed(double[][] rows, int column, DoubleUnaryOperator change) {
    double[][] copy = Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
    Arrays.stream(copy).forEach(row -> row[column] = change.applyAsDouble(row[column]));
    return copy;
  }

  @ParameterizedTest
  @MethodSource("withLargeOnes")
  void rowOrderAndThreads(Case given) {
    double[][] shuffled = given.rows();
    Collections.shuffle(Arrays.asList(shuffled), new Random(2));
    assertArrayEquals(given.curve(given.rows(), 1, 0, 1, 1), given.curve(shuffled, 1, 0, 1, 5));
  }

  @Everywhere
  void unitsAndOrigin(Case given) {
    double[] expected = given.curve(given.rows());
    for (double unit : new double[] {1e-9, 1e9}) {
      double[] moved =
          given.curve(changed(given.rows(), 2, y -> unit * (y + 7000)), 3072, 3072 * 5e8, unit, 2);
      assertArrayEquals(expected, Synthetic.map(moved, y -> y / unit - 7000), 1e-5);
    }
  }

  @Everywhere
  void theSizeOfTheWeightsAndRowsWithoutWeight(Case given) {
    double[][] weightless = changed(changed(given.rows(), 2, y -> -50), 3, weight -> 0);
    double[][] all =
        Stream.of(changed(given.rows(), 3, weight -> 1000 * weight), weightless)
            .flatMap(Arrays::stream)
            .toArray(double[][]::new);
    assertArrayEquals(given.curve(given.rows()), given.curve(all), 1e-8);
  }

  @ParameterizedTest
  @MethodSource("robustCases")
  void farRowsMayMoveFurther(Case given) {
    DoubleFunction<double[]> withFarRows =
        far -> {
          double[][] rows = given.rows();
          for (int row = 0; row < rows.length; row += 40) {
            rows[row][2] = -far;
          }
          return given.curve(rows);
        };
    assertArrayEquals(withFarRows.apply(1000), withFarRows.apply(1e37), 0.01);
  }

  static Stream<Case> casesWithCategories() {
    return everyCase().filter(Case::hasCategories);
  }

  /** Labels are sorted, so other names put the categories in another order. */
  @ParameterizedTest
  @MethodSource("casesWithCategories")
  void theNamesOfCategories(Case given) {
    Case renamed = new Case(given.way, given.place, given.size, "dbca");
    assertArrayEquals(given.curve(given.rows()), renamed.curve(given.rows()), 1e-8);
  }

  @Test
  void weightsAtAFixedBandwidthRepeatRows() {
    Case given = new Case(Way.FIXED, Place.LINE, 200);
    double[][] repeated =
        Arrays.stream(given.rows())
            .flatMap(row -> Collections.nCopies((int) row[3], row).stream())
            .toArray(double[][]::new);
    assertArrayEquals(
        given.curve(given.rows()), given.curve(changed(repeated, 3, weight -> 1)), 1e-12);
  }

  @Test
  void theCallersArraysAreNeitherChangedNorKept() {
    Synthetic data = Synthetic.wave(100, 1);
    double[] x = data.x().clone();
    Fit fit = LocalQr.fit(x, data.y(), FitOptions.defaults().withBandwidth(0.2));
    assertArrayEquals(data.x(), x);
    Arrays.fill(x, 0);
    assertArrayEquals(
        data.fit(FitOptions.defaults().withBandwidth(0.2)).predict(AT), fit.predict(AT));
  }
}
