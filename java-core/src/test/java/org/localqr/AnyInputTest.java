package org.localqr;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.localqr.internal.data.Numbers;

/**
 * A seeded search over designs, laws, sizes and options. Every finite input gets finite results or
 * a clear refusal. Set -Dlocalqr.searches to search for longer.
 */
class AnyInputTest {
  private static final int[] SIZES = {3, 4, 6, 9, 14, 30, 80, 250, 1024, 1025, 1751, 4100, 12_000};
  private static final List<String> REFUSALS =
      List.of("rows are needed", "is constant", "is collinear", "distinct", "with period");

  static LongStream seeds() {
    // These give surfaces in which a run has a single row.
    return LongStream.concat(
        LongStream.of(213, 366, 525), LongStream.range(0, Long.getLong("localqr.searches", 70)));
  }

  static LongStream fewerSeeds() {
    return LongStream.range(0, Long.getLong("localqr.searches", 70) / 2);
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

  private static FitOptions options(int n, int predictors, SplittableRandom random) {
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
    if (random.nextInt(5) == 0) {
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
  void resultsAreFiniteAndWithinTheRangeOfY(long seed) {
    assertDoesNotThrow(() -> check(new SplittableRandom(seed), false), "seed " + seed);
  }

  @ParameterizedTest
  @MethodSource("fewerSeeds")
  void soTheyAreWithDependenceAndShapes(long seed) {
    assertDoesNotThrow(() -> check(new SplittableRandom(~seed), true), "seed " + seed);
  }

  private static void check(SplittableRandom random, boolean stated) {
    int n = SIZES[random.nextInt(SIZES.length)];
    double[][] x = new double[random.nextInt(6) > 0 ? 1 : 2 + random.nextInt(n < 300 ? 3 : 1)][];
    Arrays.setAll(x, axis -> design(n, random));
    double[] y = response(x[0], random);
    Fit fit;
    try {
      FitOptions options = options(n, x.length, random);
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
    double slack = 1e-12 * Math.max(-range.getMin(), range.getMax());
    for (double value : Numbers.joined(fit.fitted()[0], fit.predict(at, 0)[0])) {
      assertTrue(value >= range.getMin() - slack && value <= range.getMax() + slack, "" + value);
    }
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
  }
}
