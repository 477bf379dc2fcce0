package org.localqr.internal.blend.levels;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.localqr.Kernel;
import org.localqr.Synthetic;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Coreset;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

class LevelsStageTest {
  private static final Job JOB = Job.serial();

  private static Pilot pilot(int n, DoubleUnaryOperator response) {
    double[] x = Numbers.grid(0, 1, n);
    return Pilot.of(
        LineBins.about(
            1000, new SortedRows(x, Synthetic.map(x, response), null), new double[0], 1, JOB),
        Smoothing.of(Kernel.EPANECHNIKOV, 1, 2),
        JOB);
  }

  private final SplittableRandom random = new SplittableRandom(1);
  private final Pilot normal = pilot(20_000, x -> x + random.nextGaussian());
  private final WindowTree tree =
      normal.windows.over(normal.bins, normal.bins.givenPieces(), 500, 1);

  @Test
  void aCoresetIsSmallAndHasTheQuantileOfTheRows() {
    Coreset coreset = CoresetBuilder.coreset(normal, 0.9, 1, JOB);
    SortedRows rows = normal.bins.sample;
    double[] noise =
        Numbers.tabulate(
            coreset.size(), i -> rows.y()[coreset.rows[i]] - rows.x()[coreset.rows[i]]);
    assertTrue(coreset.size() < 1000);
    assertEquals(
        Numbers.normalQuantile(0.9), Numbers.quantile(Numbers.sorted(noise), coreset.tau), 0.04);
  }

  @Test
  void theSparsityIsTheInverseDensity() {
    assertEquals(
        1 / Numbers.normalDensity(Numbers.normalQuantile(0.8)),
        Numbers.median(Sparsity.atBins(normal, 0.8, JOB)),
        0.3);
  }

  @Test
  void eachCurveGetsTheWeightWhereItIsBest() {
    double[][] losses = new double[1000][];
    Arrays.setAll(losses, bin -> bin < 800 ? new double[] {0, 1} : new double[] {1, 0});
    double[][] weights = LocalExponentialWeights.weights(tree, losses, new double[2], JOB);
    assertEquals(1, weights[0][400], 0.01);
    assertEquals(1, weights[1][900], 0.01);
  }

  @Test
  void aCurveWithLittleWeightCannotPullFar() {
    double[][] winsorised =
        Winsorising.winsorised(
            new double[][] {{1}, {2}, {1e9}}, new double[][] {{0.9}, {0.09}, {0.01}}, bin -> 3);
    assertArrayEquals(new double[] {1, 2, 4}, Numbers.joined(winsorised), 1e-12);
  }

  @Test
  void aCurveIsKeptAmongTheRowsNearby() {
    double[] curve = Numbers.tabulate(1000, bin -> bin < 500 ? 0 : 100);
    LocalRange.keepWithin(tree, 20, normal.centre().curve(), curve);
    assertEquals(0, curve[499]);
    assertEquals(4, curve[900], 1.5);
  }

  @Test
  void levelsFollowASkewThatThePilotDoesNotKnow() {
    Pilot pilot =
        pilot(1000, x -> (2 * x - 1) * random.nextExponential() + 0.01 * random.nextGaussian());
    double[] x = pilot.bins.sample.x();
    assertEquals(
        0,
        Synthetic.meanError(
            QuantileCurve.of(pilot, 0.9, 1, JOB).curve().values(),
            x,
            v -> -(2 * v - 1) * Math.log(v > 0.5 ? 0.1 : 0.9)),
        0.08);
    assertEquals(
        0, Synthetic.meanError(MeanCurve.of(pilot, 1, JOB).values(), x, v -> 2 * v - 1), 0.05);
  }
}
