package org.localqr;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.localqr.internal.numeric.Numbers;

/**
 * The statements of the paper's section 5 and appendix, on the real selection. The noise is
 * asymmetric Laplace, and the truth is flat near the point but curves away, then jumps.
 */
class TheoryTest {
  private static final double TAU = 0.75;
  private static final double ALPHA = 0.25;
  private static final int SAMPLES = 1500;
  private static final double[] X = Numbers.grid(-1, 1, 401);
  private static final double[] BANDWIDTHS = Numbers.tabulate(10, k -> 0.06 * Math.pow(1.35, k));
  private static final Calibration CALIBRATION =
      LocalQr.calibrate(
          X, CalibrationOptions.defaults().withTau(TAU).withDegree(0).withBandwidths(BANDWIDTHS));

  private static double truth(double x) {
    return 6 * x * x + (x > 0.3 ? 20 : 0);
  }

  /** One sample: the fit at each step, and the step selected. */
  private record Run(double[] y, double[] fits, int selected) {
    double excess(int k, double value) {
      return Math.max(0, loss(k, value) - loss(k, fits[k]));
    }

    private double loss(int k, double value) {
      return Numbers.sum(
          Numbers.tabulate(
              X.length,
              i ->
                  Math.max(0, 1 - Numbers.square(X[i] / BANDWIDTHS[k]))
                      * Numbers.checkLoss(y[i] - value, TAU)));
    }
  }

  private static final List<Run> RUNS =
      IntStream.range(0, SAMPLES)
          .mapToObj(
              seed -> {
                SplittableRandom random = new SplittableRandom(seed);
                double[] y =
                    Synthetic.map(
                        X,
                        x ->
                            truth(x)
                                + random.nextExponential() / TAU
                                - random.nextExponential() / (1 - TAU));
                Table path =
                    LocalQr.fit(
                            X,
                            y,
                            FitOptions.defaults()
                                .withCalibration(CALIBRATION)
                                .withScale(1)
                                .withThreads(1))
                        .path(new double[1]);
                double[] chosen = path.column("selected");
                return new Run(
                    y,
                    path.column("estimate"),
                    Numbers.firstIndex(
                        chosen.length, k -> Numbers.sum(Arrays.copyOf(chosen, k + 1)) > 0));
              })
          .toList();

  @Test
  void thePathSaysWhichTestStoppedIt() {
    Table path =
        Synthetic.wave(500, 1)
            .fit(FitOptions.defaults().withMethod(Method.POINTWISE))
            .path(new double[] {0.25});
    int chosen =
        Numbers.firstIndex(
            path.column("k").length,
            k -> Numbers.sum(Arrays.copyOf(path.column("selected"), k + 1)) > 0);
    assertTrue(chosen > 0 && Double.isNaN(path.column("statistic")[0]));
    for (int k = 1; k <= chosen + 1; k++) {
      double margin =
          path.column("critical_value")[k] * path.column("scale")[k] - path.column("statistic")[k];
      assertTrue(k <= chosen ? margin >= 0 : margin < 0);
    }
  }

  /** The modelling bias of the constant 0 in window k: a sum of Kullback-Leibler divergences. */
  private static double bias(int k) {
    return Arrays.stream(X)
        .filter(x -> Math.abs(x) < BANDWIDTHS[k])
        .map(TheoryTest::truth)
        .map(shift -> TAU * (shift + Math.expm1(-(1 - TAU) * shift) / (1 - TAU)))
        .sum();
  }

  private static double logRisk(ToDoubleFunction<Run> excess) {
    return RUNS.stream()
        .mapToDouble(
            run -> Math.log1p(Math.sqrt(excess.applyAsDouble(run)) / CALIBRATION.riskBound()))
        .average()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void smallModellingBiasKeepsTheParametricRisk(int k) {
    assertTrue(logRisk(run -> run.excess(k, 0)) <= bias(k) + 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void propagation(int k) {
    assertTrue(
        logRisk(run -> run.excess(k, run.fits[Math.min(k, run.selected)])) <= bias(k) + ALPHA);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void stability(int k) {
    List<Run> beyond = RUNS.stream().filter(run -> run.selected > k).toList();
    assertFalse(beyond.isEmpty());
    assertTrue(
        beyond.stream()
            .allMatch(
                run ->
                    run.excess(k, run.fits[run.selected])
                        <= CALIBRATION.criticalValues()[k] + 1e-8));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4})
  void oracleBoundHoldsForTheSelectionButNotForTheWidestFit(int k) {
    double bound =
        ALPHA + bias(k) + Math.log1p(CALIBRATION.criticalValues()[k] / CALIBRATION.riskBound());
    assertTrue(logRisk(run -> run.excess(k, run.fits[run.selected])) <= bound);
    assertTrue(logRisk(run -> run.excess(k, run.fits[BANDWIDTHS.length - 1])) > bound);
  }
}
