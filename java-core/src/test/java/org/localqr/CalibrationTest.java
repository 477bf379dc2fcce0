package org.localqr;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;
import org.localqr.internal.local.solver.CheckLossSolver;
import org.localqr.internal.local.solver.LocalSolver;
import org.localqr.internal.numeric.Numbers;

class CalibrationTest {
  private static final double[] DESIGN = Numbers.grid(0, 1, 1000);
  private static final CalibrationOptions REFERENCE =
      CalibrationOptions.defaults()
          .withTau(0.75)
          .withAt(0.5)
          .withBandwidths(0.008, 0.014, 0.019, 0.025, 0.030, 0.036, 0.041, 0.052);

  /** The references come from an independent prototype, on 40,000 samples. */
  @ParameterizedTest
  @CsvSource({
    "0, 0.25, 0.5, 0.573, 2.24 1.39 0.83 0.48 0.25 0.10 0.03",
    "0, 0.5, 0.5, 0.573, 1.80 1.01 0.55 0.26 0.11 0.02 0.00",
    "0, 0.25, 1, 0.479, 3.09 1.73 1.01 0.52 0.23 0.05 0.00",
    "1, 0.25, 0.5, 0.843, 3.65 2.59 1.88 1.34 0.89 0.52 0.24"
  })
  void matchesTheReferenceValues(int degree, double alpha, double r, double bound, String values) {
    Calibration found =
        LocalQr.calibrate(
            DESIGN, REFERENCE.withDegree(degree).withAlpha(alpha).withR(r).withSamples(40_000));
    assertEquals(bound, found.riskBound(), 0.015);
    String[] expected = values.split(" ", -1);
    for (int k = 0; k < expected.length; k++) {
      double reference = Double.parseDouble(expected[k]);
      assertEquals(reference, found.criticalValues()[k], 0.015 + 0.04 * reference);
    }
  }

  /** On the default ladder the calibration approximates the wide windows; this test does not. */
  @ParameterizedTest
  @CsvSource({"false, 1", "true, 1", "true, 0"})
  void satisfiesThePropagationOnFreshSamples(boolean defaultLadder, int degree) {
    CalibrationOptions options =
        defaultLadder ? CalibrationOptions.defaults().withTau(0.75) : REFERENCE;
    Calibration calibration = LocalQr.calibrate(DESIGN, options.withDegree(degree));
    double[] bandwidths = calibration.bandwidths();
    int steps = bandwidths.length;
    int samples = 4000;
    double[] risks = new double[steps];
    SplittableRandom random = new SplittableRandom(99);
    LocalSolver solver = new CheckLossSolver(0.75);
    for (int sample = 0; sample < samples; sample++) {
      double[] y =
          Numbers.tabulate(
              DESIGN.length,
              i -> random.nextExponential() / 0.75 - random.nextExponential() / 0.25);
      Window[] windows = new Window[steps];
      Polynomial[] fits = new Polynomial[steps];
      double[] losses = new double[steps];
      for (int k = 0, accepted = 0; k < steps; k++) {
        windows[k] = new Window(new SortedRows(DESIGN, y, null), Kernel.EPANECHNIKOV, 0);
        windows[k].place(0.5, bandwidths[k]);
        fits[k] = new Polynomial();
        solver.solve(windows[k], degree, fits[k]);
        losses[k] = solver.loss(windows[k], fits[k]);
        Polynomial fit = fits[k];
        if (accepted == k - 1
            && IntStream.range(0, k)
                .allMatch(
                    l ->
                        solver.loss(windows[l], fit) - losses[l]
                            <= calibration.criticalValues()[l] + 1e-9)) {
          accepted = k;
        }
        risks[k] +=
            Math.sqrt(Math.max(0, solver.loss(windows[k], fits[accepted]) - losses[k])) / samples;
      }
    }
    // 15% is three Monte Carlo standard errors. The default ladder is meant to err on the safe
    // side.
    double spent = Arrays.stream(risks).max().orElseThrow() / (0.25 * calibration.riskBound());
    assertTrue(
        spent < 1.15 && spent > (defaultLadder ? 0.5 : 0.85), "share of the bound: " + spent);
  }

  @Test
  void dependsOnTheSeedButNotOnTheUnitsOfX() {
    CalibrationOptions options = CalibrationOptions.defaults().withSamples(500);
    Calibration first = LocalQr.calibrate(DESIGN, options);
    Calibration scaled = LocalQr.calibrate(Synthetic.map(DESIGN, x -> 10 * x), options);
    assertArrayEquals(first.criticalValues(), scaled.criticalValues());
    assertArrayEquals(Synthetic.map(first.bandwidths(), h -> 10 * h), scaled.bandwidths(), 1e-9);
    assertFalse(
        Arrays.equals(
            first.criticalValues(),
            LocalQr.calibrate(DESIGN, options.withSeed(2)).criticalValues()));
  }

  @Test
  void slightlyDifferentDataShareOneSimulation() {
    CalibrationOptions options = CalibrationOptions.defaults().withSamples(300).withSeed(77);
    AtomicInteger reports = new AtomicInteger();
    LocalQr.calibrate(DESIGN, options.withProgress(share -> reports.incrementAndGet()));
    assertTrue(reports.getAndSet(0) > 0);
    for (int n : new int[] {1010, 1400}) {
      LocalQr.calibrate(
          Numbers.grid(0, 1, n), options.withProgress(share -> reports.incrementAndGet()));
    }
    assertEquals(0, reports.get());
  }

  @Test
  void theDefaultCalibrationIsTheOneThatAFitMakes() {
    Synthetic data = Synthetic.wave(300, 1);
    double[] at = Numbers.grid(0.1, 0.9, 20);
    FitOptions given =
        FitOptions.defaults()
            .withCalibration(LocalQr.calibrate(data.x(), CalibrationOptions.defaults()));
    assertArrayEquals(
        data.fit(FitOptions.defaults().withMethod(Method.POINTWISE)).predict(at)[0],
        data.fit(given).predict(at)[0]);
    for (Method method : List.of(Method.SMOOTHED, Method.BLEND)) {
      assertTrue(
          Synthetic.meanError(
                  data.fit(given.withMethod(method)).predict(at)[0], at, x -> Math.sin(6 * x))
              < 0.2);
    }
    for (FitOptions contradicting :
        List.of(
            given.withDegree(2),
            given.withTau(0.9),
            given.withKernel(Kernel.UNIFORM),
            given.withBandwidth(0.1))) {
      assertTrue(
          assertThrows(LqrException.class, () -> data.fit(contradicting))
              .getMessage()
              .contains("calibration"));
    }
  }

  @Test
  void aScaleFarFromTheNoiseIsNamed() {
    SplittableRandom random = new SplittableRandom(4);
    double[] x = random.doubles(300).toArray();
    double[] noise = Numbers.tabulate(300, i -> random.nextGaussian());
    FitOptions literal = FitOptions.defaults().withMethod(Method.POINTWISE).withScale(1);
    DoubleFunction<String> warnings =
        size ->
            LocalQr.fit(x, Numbers.tabulate(300, i -> size * (x[i] + noise[i])), literal)
                .warnings()
                .toString();
    assertEquals("[]", warnings.apply(1));
    assertTrue(warnings.apply(0.001).contains("far too wide"));
    assertTrue(warnings.apply(1000).contains("far too narrow"));
  }
}
