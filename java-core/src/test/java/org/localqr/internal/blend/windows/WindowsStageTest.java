package org.localqr.internal.blend.windows;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.localqr.Synthetic;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

class WindowsStageTest {
  private static final Job JOB = Job.serial();
  private static final double[] X = Numbers.grid(0, 1, 400);

  private final Cells cells = LineCells.about(400, new SortedRows(X, X, null), 1, JOB);

  private WindowTree tree(int... pieces) {
    return Windows.of(cells, KernelShape.EPANECHNIKOV, JOB).over(cells, pieces, 8, 0.75);
  }

  private Candidate tested(WindowTree tree, Fitter fitter, int degree) {
    return Candidate.all(
            tree,
            fitter,
            cells::cellsOf,
            new int[] {degree},
            List.of(new WindowRule.Tested(1, 0)),
            new Probe(degree, 5),
            JOB)
        .get(0);
  }

  private Candidate smoothed(DoubleUnaryOperator curve, int degree, int... pieces) {
    Responses responses = new Responses(X.length);
    IntStream.range(0, X.length)
        .forEach(row -> responses.add(row % Cells.FOLDS, row, curve.applyAsDouble(X[row]), 100));
    WindowTree tree = tree(pieces);
    return tested(tree, tree.leastSquares(responses, JOB), degree);
  }

  @Test
  void polynomialPiecesComeBackExactlyInEveryFold() {
    DoubleUnaryOperator curve = x -> x < 0.5 ? x * x : 5 - x;
    Candidate candidate = smoothed(curve, 2, 0, 200, 400);
    for (int fold = 0; fold <= Cells.ALL; fold++) {
      for (int cell : cells.cellsOf(fold)) {
        assertEquals(curve.applyAsDouble(X[cell]), candidate.values[fold][cell], 1e-9);
      }
    }
  }

  @Test
  void theTestKeepsWindowsNarrowAtAPeakAndWideAwayFromIt() {
    double[] logs =
        smoothed(x -> 3 * Math.exp(-Numbers.square((x - 0.8) / 0.02)), 1, 0, 400).logBandwidths();
    assertTrue(Math.exp(logs[320]) < 0.03);
    assertTrue(Math.exp(logs[60]) > 0.2);
  }

  @Test
  void quantileFitsLieExactlyOnAPointMass() {
    Sketch sketch = new Sketch(cells, 0.5, 1, X.length);
    IntStream.range(0, X.length).forEach(row -> sketch.set(row, row, row % Cells.FOLDS, 1));
    double[] y = Numbers.tabulate(X.length, row -> row % 5 == 0 ? row : 0.1);
    QuantileProblem problem =
        new QuantileProblem(sketch.finished(), 0.5, y, Synthetic.map(X, x -> 1));
    WindowTree tree = tree(0, 400);
    assertArrayEquals(
        Synthetic.map(X, x -> 0.1), tested(tree, tree.quantiles(problem), 1).values[Cells.ALL]);
  }

  @Test
  void oneRowCannotDecideBetweenTwoCurves() {
    double[][] losses = {
      Numbers.tabulate(400, cell -> cell == 0 ? 1000 : 0), Synthetic.map(X, x -> 0.05)
    };
    assertEquals(1, Stacking.weights(losses, new double[2], cells)[0], 1e-6);
  }

  @Test
  void theProbeKeepsSmallWindowsOnlyAtAPeakAndEveryVote() {
    Responses responses = new Responses(X.length);
    IntStream.range(0, X.length)
        .forEach(
            row -> responses.add(row % Cells.FOLDS, row, Math.abs(row - 320) < 4 ? 3 : 0, 100));
    WindowTree tree = tree(0, 400);
    Fitter fitter = tree.leastSquares(responses, JOB);
    fitter.prepareProbe(JOB);
    Branches kept = new Probe(1, 1).pruned(Branches.whole(tree), fitter.fits(1), 0);
    List<Integer> nodes = Arrays.stream(kept.nodes).boxed().toList();
    assertTrue(nodes.contains(tree.leafNear(320)));
    assertFalse(nodes.contains(tree.leafNear(60)));
    assertTrue(kept.size < tree.size() / 3);
    assertEquals(
        IntStream.range(0, tree.size()).filter(tree::isLeaf).count(),
        Arrays.stream(kept.voters).sum());
  }

  @Test
  void quantileFitsWithoutAFoldOweNothingToItsRows() {
    Sketch sketch = new Sketch(cells, 0.9, 1, X.length);
    IntStream.range(0, X.length).forEach(row -> sketch.set(row, row, row % Cells.FOLDS, 1));
    // The top quarter of the rows is the first fold.
    double[] y = Numbers.tabulate(X.length, row -> X[row] + (row % Cells.FOLDS == 0 ? 7 : 0));
    QuantileProblem problem =
        new QuantileProblem(sketch.finished(), 0.9, y, Synthetic.map(X, x -> 1));
    WindowTree tree = tree(0, 400);
    double[][] curves = tested(tree, tree.quantiles(problem), 1).values;
    for (int fold = 0; fold <= Cells.ALL; fold++) {
      for (int cell : cells.cellsOf(fold)) {
        assertEquals(X[cell] + (fold == 0 ? 0 : 7), curves[fold][cell], 1e-9);
      }
    }
  }
}
