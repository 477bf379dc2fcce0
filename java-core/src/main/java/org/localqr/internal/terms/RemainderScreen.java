package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.forest.ForestRows;
import org.localqr.internal.terms.forest.Grove;
import org.localqr.internal.terms.forest.Growth;

/**
 * Tests whether the terms leave anything: whether a few trees predict the residuals of held-out
 * rows, or their sizes. It is Zheng's (1996) test of fit, with a forest for its kernel.
 */
final class RemainderScreen {
  /** Few and coarse, as every fit pays for them. */
  private static final Growth TREES = new Growth(16, 0.5, 5, 0.5, 1, 4000, 1);

  /** The normal score that either of the two tests must reach. */
  private static final double EVIDENCE = 2.2;

  /** More rows could only show a remainder that is too small to matter. */
  static final int MOST_ROWS = 30_000;

  private RemainderScreen() {}

  /** What trees can predict best. */
  enum Finding {
    NOTHING,
    RESIDUALS,
    SIZES
  }

  /** The residuals are in spreads. */
  static Finding of(ForestRows rows, double[] residuals, Job job) {
    double ofResiduals = score(rows, residuals, job);
    double ofSizes = score(rows, Arrays.stream(residuals).map(Math::abs).toArray(), job);
    // A shift makes residuals larger too, so it is tested first.
    return ofResiduals > EVIDENCE
        ? Finding.RESIDUALS
        : ofSizes > EVIDENCE ? Finding.SIZES : Finding.NOTHING;
  }

  private static double score(ForestRows rows, double[] response, Job job) {
    Grove grove = new Grove(rows, response, response, TREES.forRows(rows.size(), 1), job);
    double[] predicted = grove.outOfBagMeans(job);
    double[] own = Numbers.tabulate(rows.size(), grove::winsorised);
    double mean = Numbers.dot(rows.weights(), own) / Numbers.sum(rows.weights());
    Map<Integer, Double> ofBlocks = new HashMap<>();
    for (int row = 0; row < own.length; row++) {
      ofBlocks.merge(
          rows.block(row),
          rows.weights()[row] * (own[row] - mean) * (predicted[row] - mean),
          Double::sum);
    }
    double[] sums = ofBlocks.values().stream().mapToDouble(sum -> sum).toArray();
    // Two neighbours predict each other, which can double the variance of the total.
    return Numbers.sum(sums) / Math.sqrt(2 * Numbers.dot(sums, sums));
  }
}
