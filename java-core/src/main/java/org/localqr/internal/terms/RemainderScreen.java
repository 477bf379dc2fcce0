package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.localqr.internal.dependence.ResidualScores;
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
  private static final Growth OF_RESIDUALS = new Growth(16, 0.5, 5, 0.5, 1, 4000, 1);

  /** Sizes are noisier, and show only a coarse pattern. */
  private static final Growth OF_SIZES = new Growth(8, 0.5, 20, 1, 1, 1000, 1);

  /**
   * The normal score that either of the two tests must reach. Terms make neighbouring residuals
   * differ, so a sum scores below 0, and reaches this in about one fit of a hundred.
   */
  private static final double EVIDENCE = 1.5;

  /** A shift makes residuals larger too, so their sizes must score this many times as high. */
  private static final double SIZES_LEAD = 3;

  /**
   * Beyond this many rows, the test takes the geometric mean of it and of their number. More could
   * only show a remainder that is too small to matter.
   */
  private static final int AMPLE_ROWS = 2000;

  /** A narrow pass is tested again on this many times the rows, which doubles a true score. */
  private static final int SECOND_LOOK = 4;

  /**
   * With fewer rows, even a strong interaction can fail the test, and about nine sums in ten score
   * below 0.
   */
  static final int FEW_ROWS = 500;

  private RemainderScreen() {}

  /** What trees can predict best. */
  enum Finding {
    NOTHING,
    /** Too little for a remainder, but more than most sums show. */
    A_HINT,
    RESIDUALS,
    SIZES
  }

  /** The normal scores of the two tests, on some rows. */
  private record Scores(double ofResiduals, double ofSizes, int rows) {
    double best() {
      return Math.max(ofResiduals, ofSizes);
    }

    Finding finding() {
      if (ofSizes > Math.max(EVIDENCE, SIZES_LEAD * ofResiduals)) {
        return Finding.SIZES;
      }
      return ofResiduals > EVIDENCE
          ? Finding.RESIDUALS
          : ofResiduals > 0 && rows < FEW_ROWS ? Finding.A_HINT : Finding.NOTHING;
    }
  }

  /** {@code first} gives so many of the pilot's first rows. */
  static Finding of(IntFunction<ForestRows> first, LocationScale pilot, Job job) {
    int all = pilot.spreads.length;
    int count = (int) Math.min(all, Math.sqrt((double) AMPLE_ROWS * all));
    Scores scores = scores(first.apply(count), pilot, job);
    // Among a part of the rows, neighbouring residuals differ less, and more sums pass by chance.
    if (2 * count <= all && scores.best() > EVIDENCE && scores.best() < PilotContest.DECISIVE) {
      scores = scores(first.apply(Math.min(all, SECOND_LOOK * count)), pilot, job);
    }
    return scores.finding();
  }

  private static Scores scores(ForestRows rows, LocationScale pilot, Job job) {
    double[] residuals = Arrays.copyOf(pilot.uncensored(pilot.residuals(0)), rows.size());
    double[] noise = pilot.uncensored(pilot.residuals(0.5));
    IntPredicate isApart = row -> pilot.rows.standsApart(pilot.rows.sides()[row]);
    double typical =
        ResidualScores.typicalSize(
            Numbers.at(noise, IntStream.range(0, noise.length).filter(isApart.negate()).toArray()));
    // A row that sets its own fit, as that of a rare category does, says little of the spread.
    double[] sizes =
        Numbers.tabulate(rows.size(), row -> pilot.freedom(row) * (Math.abs(noise[row]) - typical));
    // The pilot does not follow the chance of a zero, so its residuals there show no fault.
    for (int row = 0; row < rows.size(); row++) {
      if (isApart.test(row)) {
        residuals[row] = 0;
        sizes[row] = 0;
      }
    }
    return new Scores(
        score(rows, residuals, OF_RESIDUALS, job), score(rows, sizes, OF_SIZES, job), rows.size());
  }

  private static double score(ForestRows rows, double[] response, Growth growth, Job job) {
    Grove grove = new Grove(rows, response, response, growth.forRows(rows.size(), 1), job);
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
