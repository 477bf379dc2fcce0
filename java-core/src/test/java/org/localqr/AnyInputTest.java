package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.internal.numeric.Numbers;

/**
 * A seeded search over designs, laws, sizes and options. Every finite input gets finite results or
 * a clear refusal. Set -Dlocalqr.searches to search for longer, and -Dlocalqr.distributions to ask
 * every fit for its distribution.
 */
class AnyInputTest {
  private static final int[] SIZES = {3, 4, 6, 9, 14, 30, 80, 250, 1024, 1025, 1751, 4100, 12_000};
  private static final List<String> REFUSALS =
      List.of("rows are needed", "distinct", "with period");

  static LongStream seeds() {
    // In the first, one row has all the weight. The others give surfaces with a run of one row.
    return LongStream.concat(
        LongStream.of(119, 213, 366, 525),
        LongStream.range(0, Long.getLong("localqr.searches", 40)));
  }

  static LongStream seedsOfTables() {
    // These have tight clusters of x, or a spread that leaves its limits.
    return LongStream.concat(LongStream.of(81, 93, 219, 495), fewerSeeds());
  }

  static LongStream fewerSeeds() {
    return LongStream.range(0, Long.getLong("localqr.searches", 40) / 2);
  }

  private static double[] design(int n, SplittableRandom random) {
    int kind = random.nextInt(13);
    int values = 1 + random.nextInt(12);
    return Numbers.tabulate(
        n,
        i ->
            switch (kind) {
              case 0 -> i;
              case 1 -> random.nextInt(values);
              case 2 -> Math.pow(random.nextDouble(), 5 * values);
              case 3 -> Math.exp(values * random.nextGaussian());
              case 4 -> i == 0 ? Math.pow(-100, values) : random.nextDouble();
              case 5 -> random.nextInt(5) > 0 ? 0 : random.nextGaussian();
              case 6 -> 1e6 * random.nextInt(values) + 1e-6 * random.nextDouble();
              case 7 -> 1.7e18 + 256.0 * random.nextInt(20 * values);
              case 8 -> 1 + Math.ulp(1.0) * random.nextInt(values);
              case 9 -> Math.pow(10, 20 * values - 130) * random.nextDouble();
              case 10 -> Math.floor((double) i / values);
              case 11 -> random.nextGaussian() / random.nextDouble();
              default -> random.nextDouble();
            });
  }

  private static double[] response(double[] x, SplittableRandom random) {
    int kind = random.nextInt(13);
    double size = Math.pow(10, random.nextInt(-140, 140));
    return Numbers.tabulate(
        x.length,
        i ->
            switch (kind) {
              case 0 -> size;
              case 1 -> x[i];
              case 2 -> random.nextInt(3);
              case 3 -> random.nextInt(50) == 0 ? size : 0;
              case 4 -> random.nextInt(8) == 0 ? -size : random.nextGaussian();
              case 5 -> Math.exp(20 * random.nextGaussian());
              case 6 -> x[i] > x[0] ? size : 0;
              case 7 -> 1e15 + random.nextInt(4);
              case 8 -> Math.max(0, Math.sin(x[i]) + random.nextGaussian());
              case 9 -> size * random.nextGaussian();
              case 10 -> i % 2;
              case 11 -> Math.sin(1000 * x[i]);
              default -> x[i] * random.nextGaussian() / random.nextDouble();
            });
  }

  private static double[] weights(int n, SplittableRandom random) {
    int kind = random.nextInt(4);
    return Numbers.tabulate(
        n,
        i ->
            switch (kind) {
              case 0 -> random.nextInt(4);
              case 1 -> Math.exp(10 * random.nextGaussian());
              case 2 -> i == 1 ? 1e100 : 1e-100;
              default -> 2 * i < n ? 1e-9 : 1;
            });
  }

  private static FitOptions options(
      int n, int predictors, boolean hasDegree, SplittableRandom random) {
    FitOptions options =
        random.nextInt(8) == 0
            ? FitOptions.defaults().withLoss(Loss.SQUARED)
            : FitOptions.defaults()
                .withTau(new double[] {1e-6, 0.01, 0.25, 0.5, 0.9, 0.999}[random.nextInt(6)]);
    if (random.nextInt(4) == 0) {
      options = options.withWeights(weights(n, random));
    }
    if (random.nextInt(5) == 0) {
      options = options.withPeriod(Numbers.tabulate(predictors, i -> i == 0 ? 2.5 : Double.NaN));
    }
    if (hasDegree && random.nextInt(5) == 0) {
      options = options.withDegree(random.nextInt(predictors == 1 ? 4 : 3));
    }
    return random.nextInt(5) > 0
        ? options
        : options.withKernel(List.of(Kernel.values()).get(random.nextInt(Kernel.values().length)));
  }

  private static FitOptions withLinks(FitOptions options, double[] x, SplittableRandom random) {
    int kind = random.nextInt(4);
    int clusters = 1 + random.nextInt(x.length);
    FitOptions timed =
        kind == 0 ? options : options.withTime(kind == 1 ? x : design(x.length, random));
    String[] labels = new String[x.length];
    Arrays.setAll(labels, row -> "c" + (kind == 0 ? random.nextInt(clusters) : row % clusters));
    return kind % 3 == 0 ? timed.withCluster(labels) : timed;
  }

  private static Set<Shape> shape(SplittableRandom random) {
    Shape slope = random.nextBoolean() ? Shape.INCREASING : Shape.DECREASING;
    Shape bend = random.nextBoolean() ? Shape.CONVEX : Shape.CONCAVE;
    return List.of(Set.of(slope), Set.of(bend), Set.of(slope, bend)).get(random.nextInt(3));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void resultsAreFiniteNearTheRangeOfYAndOfItsSign(long seed) {
    assertDoesNotThrow(() -> check(new SplittableRandom(seed), false), "seed " + seed);
  }

  @ParameterizedTest
  @MethodSource("fewerSeeds")
  void soTheyAreWithDependenceAndShapes(long seed) {
    assertDoesNotThrow(() -> check(new SplittableRandom(~seed), true), "seed " + seed);
  }

  @ParameterizedTest
  @MethodSource("seedsOfTables")
  void additiveModelsAreFiniteAndKeepTheSignOfY(long seed) {
    SplittableRandom random = new SplittableRandom(seed + (1L << 40));
    int n = SIZES[random.nextInt(SIZES.length)];
    boolean stated = random.nextBoolean();
    Predictors table = Predictors.none();
    double[] first = design(n, random);
    int numbers = 1 + random.nextInt(6);
    for (int axis = 0; axis < numbers; axis++) {
      table = table.withNumbers("x" + axis, axis == 0 ? first : design(n, random));
    }
    int predictors = numbers + random.nextInt(3);
    for (int axis = numbers; axis < predictors; axis++) {
      double[] codes = random.nextInt(3) == 0 ? first : design(n, random);
      table =
          table.withCategories(
              "x" + axis, Arrays.stream(codes).mapToObj(code -> "c" + code).toArray(String[]::new));
    }
    double[] y = response(first, random);
    FitOptions options = options(n, predictors, false, random).withAdditive(true);
    if (stated) {
      options =
          random.nextBoolean()
              ? withLinks(options, first, random)
              : options.withShapes(
                  IntStream.range(0, predictors)
                      .mapToObj(
                          axis ->
                              axis < numbers && random.nextBoolean()
                                  ? shape(random)
                                  : Set.<Shape>of())
                      .toList());
    }
    Fit fit;
    try {
      fit = LocalQr.fit(table, y, options);
    } catch (LqrException e) {
      assertTrue(
          e.getMessage().matches(".*(rows are needed|with period|number of categories).*"),
          e.getMessage());
      return;
    }
    double[][] own = fit.points(table);
    double[][] at = new double[predictors][];
    Arrays.setAll(at, axis -> Numbers.tabulate(20, i -> own[axis][i * (axis + 1) % n]));
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    assertSignKept(range, Numbers.joined(fit.fitted()[0], fit.predict(at, 0)[0]));
    for (double[] values :
        List.of(
            fit.fitted()[0],
            fit.predict(at, 1)[0],
            fit.ranking().column("explained"),
            fit.terms(0.9).column("upper"),
            fit.bands(at, 0.9, BandType.POINTWISE).column("lower"))) {
      assertTrue(Arrays.stream(values).allMatch(Double::isFinite), () -> Arrays.toString(values));
    }
    if (!stated && (n <= 250 || Boolean.getBoolean("localqr.distributions"))) {
      assertSignKept(range, checkDistribution(fit, at, range));
    }
  }

  private static void assertSignKept(DoubleSummaryStatistics range, double[] values) {
    for (double value : values) {
      assertTrue(Double.isFinite(value), "" + value);
      assertTrue(value >= 0 ? value == 0 || range.getMax() > 0 : range.getMin() < 0, "" + value);
    }
  }

  private static void assertWithin(DoubleSummaryStatistics range, double[] values) {
    double slack =
        1e-12 * Math.max(-range.getMin(), range.getMax())
            + 0.2 * range.getMax()
            - 0.2 * range.getMin();
    for (double value : values) {
      assertTrue(value >= range.getMin() - slack && value <= range.getMax() + slack, "" + value);
      assertTrue(value >= 0 ? value == 0 || range.getMax() > 0 : range.getMin() < 0, "" + value);
    }
  }

  private static void check(SplittableRandom random, boolean stated) {
    int n = SIZES[random.nextInt(SIZES.length)];
    double[][] x = new double[random.nextInt(6) > 0 ? 1 : 2 + random.nextInt(n < 300 ? 3 : 1)][];
    Arrays.setAll(x, axis -> design(n, random));
    double[] y = response(x[0], random);
    Fit fit;
    try {
      FitOptions options = options(n, x.length, true, random);
      if (stated) {
        int kind = random.nextInt(3);
        options = kind == 0 ? options : withLinks(options, x[0], random);
        options =
            kind == 1
                ? options
                : options.withShapes(Stream.generate(() -> shape(random)).limit(x.length).toList());
      }
      fit = LocalQr.fit(x, y, options);
    } catch (LqrException e) {
      assertTrue(REFUSALS.stream().anyMatch(e.getMessage()::contains), e.getMessage());
      return;
    }
    double[][] at = new double[x.length][];
    Arrays.setAll(at, axis -> Numbers.tabulate(20, i -> (x[axis][i % n] + x[axis][i / 2 % n]) / 2));
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    assertWithin(range, Numbers.joined(fit.fitted()[0], fit.predict(at, 0)[0]));
    double[] more =
        switch (random.nextInt(3)) {
          case 0 ->
              fit.bands(at, 0.9, x.length > 1 ? BandType.POINTWISE : BandType.UNIFORM)
                  .column("upper");
          case 1 -> fit.path(at).column("estimate");
          default -> fit.summary().column("loss");
        };
    assertTrue(Arrays.stream(more).allMatch(Double::isFinite), Arrays.toString(more));
    if (stated) {
      at[0][0] = 2 * at[0][0] + 1;
      Table beyond =
          fit.bands(
              at,
              0.9,
              BandType.POINTWISE,
              x.length > 1 || fit.method() == Method.FIXED ? 0 : random.nextInt(2),
              Extrapolation.LINEAR);
      assertTrue(Arrays.stream(beyond.column("upper")).noneMatch(Double::isNaN), beyond.toString());
    } else {
      assertDoesNotThrow(fit::note);
    }
    if (n <= 250 || Boolean.getBoolean("localqr.distributions")) {
      assertWithin(range, checkDistribution(fit, at, range));
    }
  }

  /** Returns the levels 0.25 and 0.7, if the fit has a distribution. */
  private static double[] checkDistribution(Fit fit, double[][] at, DoubleSummaryStatistics range) {
    double[] tau = {1e-9, 1e-4, 0.02, 0.25, 0.3, 0.5, 0.7, 0.9, 0.9995};
    double[][] levels;
    try {
      levels = fit.predict(at, 0, Extrapolation.CONSTANT, tau);
    } catch (LqrException e) {
      assertTrue(e.getMessage().matches(".*(squared|rows are needed).*"), e.getMessage());
      return new double[0];
    }
    double slack = 1e-12 * Math.max(-range.getMin(), range.getMax());
    double[] middle = fit.cdf(at, Synthetic.map(levels[5], v -> v + slack));
    double[] top = fit.cdf(at, Synthetic.map(levels[8], v -> v + slack));
    double[] beyond = fit.shortfall(at, new double[] {0.9}, Tail.UPPER)[0];
    Table limits = fit.bands(at, 0.9, BandType.PREDICTION, 0, Extrapolation.LINEAR);
    for (int i = 0; i < middle.length; i++) {
      int point = i;
      double[] own = Numbers.tabulate(tau.length, k -> levels[k][point]);
      assertArrayEquals(
          Numbers.sorted(Synthetic.map(own, v -> v + 0.0)), Synthetic.map(own, v -> v + 0.0));
      assertTrue(Arrays.stream(own).allMatch(Double::isFinite), Arrays.toString(own));
      assertTrue(
          middle[i] >= 0.499 && middle[i] <= top[i] && top[i] <= 1, middle[i] + " " + top[i]);
      assertTrue(beyond[i] >= own[7], beyond[i] + " " + own[7]);
      assertTrue(limits.column("lower")[i] <= limits.column("upper")[i], limits::toString);
    }
    return Numbers.joined(levels[3], levels[6]);
  }
}
