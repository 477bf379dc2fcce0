package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.internal.numeric.Numbers;

class InteractionsTest {
  private static final FitOptions LEVELS = FitOptions.defaults().withTau(0.1, 0.5, 0.9);
  private static final FitOptions SUM = LEVELS.withInteractions(InteractionSearch.NONE);
  private static final double NOISE = 0.3;
  private static final String REMAINDER = "(remainder)";

  /** Set -Dlocalqr.seed to try other data. */
  private final SplittableRandom random = new SplittableRandom(Long.getLong("localqr.seed", 1));

  /** Four numbers a to d, and a category g of three values, whose codes come last. */
  private record Rows(double[][] x) {
    int size() {
      return x[0].length;
    }

    double[] each(ToDoubleFunction<double[]> truth) {
      return Numbers.tabulate(
          size(), row -> truth.applyAsDouble(Numbers.tabulate(x.length, j -> x[j][row])));
    }

    Predictors predictors() {
      return Predictors.none()
          .withNumbers("a", x[0])
          .withNumbers("b", x[1])
          .withNumbers("c", x[2])
          .withNumbers("d", x[3])
          .withCategories(
              "g", Arrays.stream(x[4]).mapToObj(code -> "g" + (int) code).toArray(String[]::new));
    }
  }

  private Rows rows(int size) {
    return new Rows(
        IntStream.range(0, 5)
            .mapToObj(
                j ->
                    j < 4 ? random.doubles(size).toArray() : Numbers.tabulate(size, row -> row % 3))
            .toArray(double[][]::new));
  }

  private double[] noisy(Rows rows, ToDoubleFunction<double[]> truth) {
    return rows.each(x -> truth.applyAsDouble(x) + NOISE * random.nextGaussian());
  }

  private static double sum(double[] x) {
    return Math.sin(5 * x[0]) + x[1] - x[4] / 2;
  }

  private static double withPair(double[] x) {
    return sum(x) + (x[4] == 1 ? Math.sin(2 * Math.PI * x[2]) : 0);
  }

  private static double withTriple(double[] x) {
    return sum(x) + 20 * (x[0] - 0.5) * (x[1] - 0.5) * (x[2] - 0.5);
  }

  private static List<String> beyondMains(Fit fit) {
    return Arrays.stream(fit.ranking().labels("term")).filter(name -> name.length() > 1).toList();
  }

  private static double error(Fit fit, Rows at, ToDoubleFunction<double[]> truth) {
    double[] median = fit.predict(at.x, 0)[1];
    double[] wanted = at.each(truth);
    return IntStream.range(0, wanted.length)
        .mapToDouble(i -> Math.abs(median[i] - wanted[i]))
        .average()
        .orElseThrow();
  }

  private static double share(int count, IntPredicate holds) {
    return (double) IntStream.range(0, count).filter(holds).count() / count;
  }

  @Test
  void aCurveByCategoryIsFoundAndHoldsOnlyWhatItsMainTermsCannot() {
    Rows rows = rows(1500);
    Fit fit = LocalQr.fit(rows.predictors(), noisy(rows, InteractionsTest::withPair), LEVELS);
    assertTrue(beyondMains(fit).contains("c:g"), beyondMains(fit).toString());
    assertTrue(error(fit, rows(500), InteractionsTest::withPair) < 0.07);
    Table terms = fit.terms(0.95, BandType.POINTWISE, 0);
    int[] own =
        IntStream.range(0, terms.column("x").length)
            .filter(
                row -> "c:g".equals(terms.labels("term")[row]) && terms.column("tau")[row] == 0.5)
            .toArray();
    assertEquals(300, own.length);
    double covered =
        share(
            own.length,
            i -> {
              double truth =
                  Math.sin(2 * Math.PI * terms.column("x")[own[i]])
                      * ("g1".equals(terms.labels("category2")[own[i]]) ? 2 : -1)
                      / 3;
              assertEquals(truth, terms.column("estimate")[own[i]], 0.3);
              return terms.column("lower")[own[i]] <= truth
                  && truth <= terms.column("upper")[own[i]];
            });
    assertTrue(covered > 0.7, "covered " + covered);
  }

  @Test
  void slopesAreTheDerivativeOfAFitWithPairs() {
    Rows rows = rows(600);
    double[] y = noisy(rows, x -> withPair(x) + 3 * x[2] * x[3]);
    Fit fit =
        LocalQr.fit(
            rows.predictors(),
            y,
            LEVELS.withTau(0.8).withInteractions(List.of(new int[] {4, 2}, new int[] {3, 2})));
    assertEquals(Set.of("c:g", "d:c"), Set.copyOf(beyondMains(fit)));
    double[][] at = {{0.3}, {0.4}, {0.6123}, {0.7321}, {1}};
    double before = fit.predict(at, 0)[0][0];
    double slope = fit.predict(at, 1)[2][0];
    at[2][0] += 1e-7;
    assertEquals((fit.predict(at, 0)[0][0] - before) / 1e-7, slope, 1e-3);
  }

  @Test
  void theRemainderTakesATripleAndItsIntervalsHold() {
    Rows rows = rows(2500);
    double[] y = noisy(rows, InteractionsTest::withTriple);
    Fit fit = LocalQr.fit(rows.predictors(), y, LEVELS);
    assertTrue(beyondMains(fit).contains(REMAINDER));
    assertFalse(
        beyondMains(
                LocalQr.fit(rows.predictors(), y, LEVELS.withInteractions(InteractionSearch.PAIRS)))
            .contains(REMAINDER));
    Rows at = rows(1500);
    double plain = error(LocalQr.fit(rows.predictors(), y, SUM), at, InteractionsTest::withTriple);
    assertTrue(error(fit, at, InteractionsTest::withTriple) < 0.6 * plain);
    assertTrue(error(fit.compact(), at, InteractionsTest::withTriple) < 0.65 * plain);
    double[] truth = at.each(InteractionsTest::withTriple);
    Table bands = fit.bands(at.x, 0.95, BandType.POINTWISE);
    assertTrue(
        share(
                truth.length,
                i ->
                    bands.column("lower")[truth.length + i] < truth[i]
                        && truth[i] < bands.column("upper")[truth.length + i])
            > 0.93);
    double[] fresh = noisy(at, InteractionsTest::withTriple);
    Table limits = fit.bands(at.x, 0.9, BandType.PREDICTION);
    assertEquals(
        0.915,
        share(
            fresh.length,
            i -> limits.column("lower")[i] < fresh[i] && fresh[i] < limits.column("upper")[i]),
        0.04);
    // The trees follow their own rows, so the summary must hold those out.
    assertArrayEquals(new double[] {0.1, 0.5, 0.9}, fit.summary().column("share_below"), 0.025);
  }

  @Test
  void strongPairsLeaveNoSpreadOrRemainderBehind() {
    int remainders = 0;
    for (int sample = 0; sample < 8; sample++) {
      Rows rows = rows(400);
      ToDoubleFunction<double[]> truth =
          x -> 2 * x[0] + 8 * (x[0] - 0.5) * (x[1] - 0.5) + (x[4] == 0 ? 4 * x[2] - 2 : 0);
      Fit fit = LocalQr.fit(rows.predictors(), noisy(rows, truth), LEVELS);
      remainders += beyondMains(fit).contains(REMAINDER) ? 1 : 0;
      double[][] levels = fit.predict(rows(200).x, 0);
      assertTrue(
          share(200, i -> Math.abs(levels[2][i] - levels[0][i] - 2.56 * NOISE) < NOISE) > 0.9);
    }
    assertTrue(remainders <= 1, remainders + " of 8");
  }

  @Test
  void aNamedPairWithAnEmptyCellWarns() {
    Rows rows = rows(300);
    String[] others =
        IntStream.range(0, 300)
            .mapToObj(row -> row % 3 == 0 || row % 2 == 0 ? "p" : "q")
            .toArray(String[]::new);
    Fit fit =
        LocalQr.fit(
            rows.predictors().withCategories("h", others),
            noisy(rows, InteractionsTest::sum),
            LEVELS.withInteractions(List.of(new int[] {4, 5})));
    assertTrue(fit.warnings().get(0).startsWith("no row has 1 of the 6 combinations of g with h"));
  }

  @Test
  void aSpreadThatNoSumHoldsIsFound() {
    Rows rows = rows(2500);
    double[] y =
        rows.each(x -> sum(x) + (x[2] > 0.5 == x[3] > 0.5 ? 1.5 : 0.3) * random.nextGaussian());
    double[][] levels =
        LocalQr.fit(rows.predictors(), y, LEVELS)
            .predict(new double[][] {{0.5, 0.5}, {0.5, 0.5}, {0.2, 0.2}, {0.2, 0.8}, {1, 1}}, 0);
    assertTrue(levels[2][0] - levels[0][0] > 1.8 * (levels[2][1] - levels[0][1]));
  }

  @Test
  void aSumSeldomGetsMoreAlsoWithClustersOrManyCategories() {
    int invented = 0;
    for (int sample = 0; sample < 24; sample++) {
      Rows rows = rows(800);
      double[] shared = Numbers.tabulate(100, k -> random.nextGaussian() / 2);
      String[] clusters =
          IntStream.range(0, 800).mapToObj(row -> "k" + row / 8).toArray(String[]::new);
      for (int j = 0; j < 4 && sample % 2 == 0; j++) {
        double[] column = rows.x[j];
        Arrays.setAll(column, row -> column[row / 8 * 8]);
      }
      double[] y = noisy(rows, InteractionsTest::sum);
      Arrays.setAll(y, row -> y[row] + shared[row / 8]);
      Fit fit =
          sample % 2 == 0
              ? LocalQr.fit(rows.predictors(), y, LEVELS.withCluster(clusters))
              : LocalQr.fit(rows.predictors().withCategories("k", clusters), y, LEVELS);
      invented += beyondMains(fit).isEmpty() ? 0 : 1;
    }
    assertTrue(invented <= 3, invented + " of 24");
  }

  @Test
  void orderNamesUnitsAndThreadsChangeNoRemainder() {
    Rows rows = rows(1200);
    double[] y = noisy(rows, x -> withTriple(x) + withPair(x));
    double[] weights = random.doubles(y.length, 0.2, 2).toArray();
    Fit fit = LocalQr.fit(rows.predictors(), y, LEVELS.withWeights(weights).withThreads(1));
    assertTrue(beyondMains(fit).containsAll(List.of(REMAINDER, "c:g")));
    Predictors others =
        Predictors.none()
            .withCategories(
                "g",
                Arrays.stream(reversed(rows.x[4]))
                    .mapToObj(code -> "h" + (5 - code))
                    .toArray(String[]::new));
    for (int j = 3; j >= 0; j--) {
      others = others.withNumbers("x" + j, Synthetic.map(reversed(rows.x[j]), x -> 10 * x + 3));
    }
    double[][] found =
        LocalQr.fit(
                others,
                Synthetic.map(reversed(y), v -> 1000 * v),
                LEVELS.withWeights(reversed(weights)).withThreads(3))
            .fitted();
    for (int level = 0; level < 3; level++) {
      assertArrayEquals(
          fit.fitted()[level], Synthetic.map(reversed(found[level]), v -> v / 1000), 1e-6);
    }
  }

  private static double[] reversed(double[] values) {
    return Numbers.tabulate(values.length, i -> values[values.length - 1 - i]);
  }

  @Test
  void aShapeHoldsForTheWholePrediction() {
    Rows rows = rows(1500);
    double[] y = noisy(rows, x -> withTriple(x) + x[3] * (x[4] - 0.5));
    FitOptions shaped =
        LEVELS.withShapes(
            List.of(Set.of(), Set.of(), Set.of(), Set.of(Shape.INCREASING), Set.of()));
    Fit fit = LocalQr.fit(rows.predictors(), y, shaped);
    assertTrue(beyondMains(fit).contains(REMAINDER));
    Rows at = rows(400);
    double[][] before = fit.predict(at.x, 0);
    Arrays.setAll(at.x[3], i -> at.x[3][i] + 0.2);
    double[][] after = fit.predict(at.x, 0);
    IntStream.range(0, 3)
        .forEach(k -> assertEquals(1, share(400, i -> after[k][i] >= before[k][i] - 1e-12)));
    String message =
        assertThrows(
                LqrException.class,
                () ->
                    LocalQr.fit(
                        rows.predictors(), y, shaped.withInteractions(List.of(new int[] {3, 4}))))
            .getMessage();
    assertTrue(String.valueOf(message).startsWith("d has a shape"), message);
  }

  @Test
  void aSurfaceThatIsNearlyASumIsAsGoodAsTheTerms() {
    Rows rows = rows(1000);
    ToDoubleFunction<double[]> truth =
        x -> Math.sin(9 * x[0]) + Math.cos(8 * x[1]) + (x[2] > 0.4 ? 1 : 0) + x[3];
    double[] y = noisy(rows, truth);
    double[][] x = Arrays.copyOf(rows.x, 4);
    Rows at = new Rows(Arrays.copyOf(rows(300).x, 4));
    Fit surface = LocalQr.fit(x, y, LEVELS);
    assertTrue(
        error(surface, at, truth)
            < 1.1 * error(LocalQr.fit(x, y, LEVELS.withAdditive(true)), at, truth));
    assertTrue(surface.summary().column("bandwidth_median")[0] > 0);
    assertArrayEquals(
        surface.bandwidths(at.x).column("bandwidth"),
        surface.compact().bandwidths(at.x).column("bandwidth"));
    assertThrows(LqrException.class, surface::ranking);
  }
}
