package org.localqr.internal.blend.levels;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.localqr.Synthetic;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Sketch;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

class LevelsStageTest {
  private static final Job JOB = Job.serial();

  private static Pilot pilot(int n, DoubleUnaryOperator response) {
    double[] x = Numbers.grid(0, 1, n);
    return Pilot.of(
        LineCells.about(1000, new SortedRows(x, Synthetic.map(x, response), null), 1, JOB),
        new int[] {1, 2},
        KernelShape.EPANECHNIKOV,
        JOB);
  }

  private final SplittableRandom random = new SplittableRandom(1);
  private final Pilot normal = pilot(20_000, x -> x + random.nextGaussian());
  private final WindowTree tree =
      normal.windows.over(normal.cells, normal.cells.onePiece(), 500, 1);

  @Test
  void aSketchIsSmallAndHasTheQuantileOfTheRows() {
    Sketch sketch = Sketcher.sketch(normal, 0.9, 1, JOB);
    SortedRows rows = normal.cells.sample;
    double[] noise =
        Numbers.tabulate(sketch.size(), i -> rows.y()[sketch.rows[i]] - rows.x()[sketch.rows[i]]);
    assertTrue(sketch.size() < 1000);
    assertEquals(
        Numbers.normalQuantile(0.9), Numbers.quantile(Numbers.sorted(noise), sketch.tau), 0.04);
  }

  @Test
  void theSparsityIsTheInverseDensity() {
    assertEquals(
        1 / Numbers.normalDensity(Numbers.normalQuantile(0.8)),
        Numbers.median(Sparsity.atCells(normal, 0.8, JOB)),
        0.3);
  }

  @Test
  void eachCurveGetsTheWeightWhereItIsBest() {
    double[][] losses = new double[1000][];
    Arrays.setAll(losses, cell -> cell < 800 ? new double[] {0, 1} : new double[] {1, 0});
    double[][] weights = LocalStacking.weights(tree, losses, new double[2], JOB);
    assertEquals(1, weights[0][400], 0.01);
    assertEquals(1, weights[1][900], 0.01);
  }

  @Test
  void aCurveWithLittleWeightCannotPullFar() {
    double[][] reined =
        RobustMix.reined(
            new double[][] {{1}, {2}, {1e9}}, new double[][] {{0.9}, {0.09}, {0.01}}, cell -> 3);
    assertArrayEquals(new double[] {1, 2, 4}, Numbers.joined(reined), 1e-12);
  }

  @Test
  void aCurveIsKeptAmongTheRowsNearby() {
    double[] curve = Numbers.tabulate(1000, cell -> cell < 500 ? 0 : 100);
    Support.keepWithin(tree, 20, curve);
    assertEquals(0, curve[499]);
    assertEquals(4, curve[900], 1.5);
  }

  @Test
  void levelsFollowASkewThatThePilotDoesNotKnow() {
    Pilot pilot =
        pilot(1000, x -> (2 * x - 1) * random.nextExponential() + 0.01 * random.nextGaussian());
    double[] x = pilot.cells.sample.x();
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
