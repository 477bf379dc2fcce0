package org.localqr.internal.blend.pilot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.Kernel;
import org.localqr.Synthetic;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

class PilotStageTest {
  private static final Job JOB = Job.serial();
  private static final double[] X = Numbers.grid(0, 1, 1000);

  private final SplittableRandom random = new SplittableRandom(1);

  private LineBins bins(double[] x, DoubleUnaryOperator curve, double noise) {
    return LineBins.about(
        1000,
        new SortedRows(
            x, Synthetic.map(x, v -> curve.applyAsDouble(v) + noise * random.nextGaussian()), null),
        new double[0],
        1,
        JOB);
  }

  /** The breaks of a curve under noise that is stated to have variance 1. */
  private Breaks breaks(DoubleUnaryOperator curve, double noise) {
    LineBins bins = bins(X, curve, noise);
    BinnedResponses responses = new BinnedResponses(X.length);
    IntStream.range(0, X.length)
        .forEach(row -> responses.add(row % Bins.FOLDS, row, bins.sample.y()[row], 1));
    return Breaks.find(bins, responses, JOB);
  }

  @Test
  void jumpsAndKinksAreFoundWhereTheyAre() {
    assertArrayEquals(new int[] {0, 300, 1000}, breaks(x -> x < 0.3 ? 0 : 9, 1).pieces());
    double[] kinks = breaks(x -> 50 * Math.abs(x - 0.6), 1).kinks();
    assertEquals(-0.05, kinks[201] - kinks[200], 0.005);
    assertEquals(0.05, kinks[801] - kinks[800], 0.005);
  }

  @Test
  void steepRampsAndWanderingNoiseAreNoJumps() {
    double[] last = new double[1];
    int jumps = 0;
    for (int sample = 0; sample < 20; sample++) {
      jumps += breaks(x -> 8 * Math.tanh((x - 0.5) / 0.01), 1).pieces().length - 2;
      jumps += breaks(x -> last[0] = 0.8 * last[0] + random.nextGaussian(), 0).pieces().length - 2;
    }
    assertTrue(jumps <= 2, jumps + " jumps in 40 samples");
  }

  @Test
  void theRoughCurveIgnoresFarRowsBurstsAndALoneEnd() {
    LineBins bins = bins(X, x -> x == 0 || (x > 0.5 && x < 0.508) ? -9999 : 3 * x, 0.1);
    double[] spread = InitialCurve.spread(bins, JOB);
    assertArrayEquals(Synthetic.map(X, x -> 0.08), spread, 0.04);
    assertArrayEquals(Synthetic.map(X, x -> 3 * x), InitialCurve.location(bins, spread, JOB), 0.4);
  }

  @Test
  void theScoreIsLinearForNormalNoiseAndFlatInHeavyTails() {
    ScoreFunction normal =
        new ScoreFunction(Numbers.tabulate(4000, i -> Numbers.normalQuantile((i + 0.5) / 4000)));
    assertEquals(1.5, normal.step(1.5), 0.1);
    assertEquals(1, normal.variance(), 0.05);
    ScoreFunction cauchy =
        new ScoreFunction(
            Numbers.tabulate(4000, i -> Math.tan(Math.PI * ((i + 0.5) / 4000 - 0.5))));
    assertEquals(cauchy.step(2), cauchy.step(1000), 0.3);
  }

  @Test
  void aWrongSpreadMovesTheCentreOnlyUnderSkewedNoise() {
    double[] normal = Numbers.tabulate(4000, i -> Numbers.normalQuantile((i + 0.5) / 4000));
    assertEquals(0, new ScoreFunction(normal).pivot(), 0.01);
    double[] skewed = Arrays.stream(normal).map(z -> 2 * Math.expm1(z / 2)).toArray();
    ScoreFunction score = new ScoreFunction(skewed);
    double moved = Arrays.stream(skewed).map(u -> score.step(1.01 * u)).average().orElseThrow();
    assertEquals(moved / 0.01, score.pivot(), 0.02);
    assertTrue(score.pivot() < -0.3);
  }

  @Test
  void binsAreSplitOnlyWhereTheResidualsHaveDetail() {
    LineBins bins = bins(Numbers.grid(0, 1, 50_000), x -> x < 0.1 ? Math.sin(1e4 * x) : 0, 0.3);
    int[] parts =
        Refinement.parts(bins, (row, bin) -> bins.sample.y()[row], bins.givenPieces(), JOB);
    assertTrue(Arrays.stream(parts, 0, 90).allMatch(count -> count > 5));
    assertTrue(Arrays.stream(parts, 120, 1000).allMatch(count -> count == 1));
  }

  @Test
  void thePilotFindsTheCentreAndTheSpread() {
    LineBins bins = bins(X, x -> Math.sin(6 * x) + (0.1 + 0.3 * x) * random.nextGaussian(), 0);
    Pilot pilot = Pilot.of(bins, Smoothing.of(Kernel.EPANECHNIKOV, 1, 2), JOB);
    assertEquals(0, Synthetic.meanError(pilot.centre().curve(), X, x -> Math.sin(6 * x)), 0.03);
    assertEquals(0, Synthetic.meanError(pilot.spread(), X, x -> 0.8 * (0.1 + 0.3 * x)), 0.02);
  }

  @Test
  void residualsThatChangeTheirShapeAlongXAreNotHomogeneous() {
    double[] alike = Numbers.tabulate(1000, i -> random.nextExponential() - 1);
    double[] turning = Numbers.tabulate(1000, i -> i < 500 ? alike[i] : -alike[i]);
    assertEquals(0, Homogeneity.zScore(alike, Numbers.sorted(alike), 1), 3);
    assertTrue(Homogeneity.zScore(turning, Numbers.sorted(turning), 1) > 6);
  }
}
