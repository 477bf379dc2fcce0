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
import org.localqr.Kernel;
import org.localqr.Synthetic;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

class WindowsStageTest {
  private static final Job JOB = Job.serial();
  private static final double[] X = Numbers.grid(0, 1, 400);

  private final Bins bins = LineBins.about(400, new SortedRows(X, X, null), new double[0], 1, JOB);

  private WindowTree tree(int... pieces) {
    return WindowLayout.alongLine(Kernel.EPANECHNIKOV, 1).over(bins, pieces, 8, 0.75);
  }

  private WindowAverage tested(WindowTree tree, Fitter fitter, int degree) {
    return WindowAverage.all(
            tree,
            fitter,
            bins::binsOf,
            new int[] {degree},
            List.of(new WindowRule.Tested(1, 0)),
            new Pruning(degree, 5),
            JOB)
        .get(0);
  }

  private WindowAverage smoothed(DoubleUnaryOperator curve, int degree, int... pieces) {
    BinnedResponses responses = new BinnedResponses(X.length);
    IntStream.range(0, X.length)
        .forEach(row -> responses.add(row % Bins.FOLDS, row, curve.applyAsDouble(X[row]), 100));
    WindowTree tree = tree(pieces);
    return tested(tree, tree.leastSquares(responses, 3), degree);
  }

  @Test
  void polynomialPiecesComeBackExactlyInEveryFold() {
    DoubleUnaryOperator curve = x -> x < 0.5 ? x * x : 5 - x;
    WindowAverage candidate = smoothed(curve, 2, 0, 200, 400);
    for (int fold = 0; fold <= Bins.ALL; fold++) {
      for (int bin : bins.binsOf(fold)) {
        assertEquals(curve.applyAsDouble(X[bin]), candidate.values[fold][bin], 1e-9);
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
    Coreset coreset = new Coreset(bins, 0.5, 1, X.length);
    IntStream.range(0, X.length).forEach(row -> coreset.set(row, row, row % Bins.FOLDS, 1));
    double[] y = Numbers.tabulate(X.length, row -> row % 5 == 0 ? row : 0.1);
    QuantileProblem problem =
        new QuantileProblem(coreset.finished(), 0.5, y, Synthetic.map(X, x -> 1));
    WindowTree tree = tree(0, 400);
    assertArrayEquals(
        Synthetic.map(X, x -> 0.1), tested(tree, tree.quantiles(problem), 1).values[Bins.ALL]);
  }

  @Test
  void oneRowCannotDecideBetweenTwoCurves() {
    double[][] losses = {
      Numbers.tabulate(400, bin -> bin == 0 ? 1000 : 0), Synthetic.map(X, x -> 0.05)
    };
    assertEquals(1, ExponentialWeights.weights(losses, new double[2], bins)[0], 1e-6);
  }

  @Test
  void theProbeKeepsSmallWindowsOnlyAtAPeakAndEveryVote() {
    BinnedResponses responses = new BinnedResponses(X.length);
    IntStream.range(0, X.length)
        .forEach(row -> responses.add(row % Bins.FOLDS, row, Math.abs(row - 320) < 4 ? 3 : 0, 100));
    WindowTree tree = tree(0, 400);
    Fitter fitter = tree.leastSquares(responses, 3);
    fitter.preparePruning(JOB);
    PrunedTree kept = new Pruning(1, 1).pruned(PrunedTree.whole(tree), fitter.fits(1), 0);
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
    Coreset coreset = new Coreset(bins, 0.9, 1, X.length);
    IntStream.range(0, X.length).forEach(row -> coreset.set(row, row, row % Bins.FOLDS, 1));
    // The top quarter of the rows is the first fold.
    double[] y = Numbers.tabulate(X.length, row -> X[row] + (row % Bins.FOLDS == 0 ? 7 : 0));
    QuantileProblem problem =
        new QuantileProblem(coreset.finished(), 0.9, y, Synthetic.map(X, x -> 1));
    WindowTree tree = tree(0, 400);
    double[][] curves = tested(tree, tree.quantiles(problem), 1).values;
    for (int fold = 0; fold <= Bins.ALL; fold++) {
      for (int bin : bins.binsOf(fold)) {
        assertEquals(X[bin] + (fold == 0 ? 0 : 7), curves[fold][bin], 1e-9);
      }
    }
  }
}
