package org.localqr.internal.dependence;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * How some scores, one for each row, vary together within {@link Blocks}. It gives a test of
 * dependence, and the design effect.
 */
public final class BlockCorrelation {
  /**
   * A block must be this many times as long as the design effect, so that few dependent pairs are
   * cut apart.
   */
  private static final double BLOCK_LENGTHS = 4;

  /** Blocks keep doubling while that raises the design effect by this many standard errors. */
  private static final double GROWTH_EVIDENCE = 1.5;

  /** They stop before fewer than this many are left, from which no variance could be estimated. */
  private static final double FEWEST_BLOCKS = 12;

  /**
   * A fitted curve absorbs about this many blocks' worth of the noise, which its residuals then
   * lack.
   */
  private static final double ABSORBED_BLOCKS = 8;

  /** The test looks at blocks of about this many rows, where a correlation is strongest. */
  private static final double TESTED_ROWS = 5;

  /** It is made in this many stretches of x, and uses their median. */
  private static final int STRETCHES = 9;

  /**
   * Under true dependence, the third weakest stretch has a z-score of at least this share of a
   * strong one's, less 1 for chance. A strong one is the second largest, or half the largest.
   */
  private static final double EVENNESS = 0.3;

  /** A z-score above this is a clear correlation. */
  private static final double BEYOND_CHANCE = 2;

  /** One below this is as good as none. */
  private static final double NONE = 0.3;

  /** Each correction for what the blocks miss at most doubles the excess over 1. */
  private static final double LARGEST_CORRECTION = 2;

  /** Two doublings add 1 + 2 times the variance to the estimate that one does. */
  private static final double TWO_STEPS_VARIANCE = 3;

  private final Timeline timeline;
  private final int copies;
  private final double[] scores;
  private final double squares;

  /**
   * The variance of a mean, over that for as many independent rows (Kish 1965).
   *
   * @param scale of the blocks that hold the dependence
   * @param near for the mean of a window
   * @param overall for the mean of all rows
   */
  public record DesignEffect(int scale, double near, double overall) {}

  /** Each row is there {@code copies} times. */
  public BlockCorrelation(Timeline timeline, int copies, double[] values) {
    this.timeline = timeline;
    this.copies = copies;
    double mean = Numbers.sum(values) / values.length;
    scores = Numbers.tabulate(values.length, row -> values[row] - mean);
    squares = Math.max(Numbers.dot(scores, scores), Double.MIN_NORMAL);
  }

  /** The lowest scale whose blocks typically have some number of rows, or else the top one. */
  public static int scaleOf(Timeline timeline, double rows) {
    // Low scales cost most to cut, so the search starts where a regular series would end it.
    int scale = Math.max(0, Math.getExponent(rows));
    while (scale > 0
        && (timeline.isTop(scale - 1) || timeline.blocks(scale - 1).typicalSize() >= rows)) {
      scale--;
    }
    while (!timeline.isTop(scale) && timeline.blocks(scale).typicalSize() < rows) {
      scale++;
    }
    return scale;
  }

  private double[] products(Blocks blocks) {
    double[] partners = blocks.partners(scores);
    Arrays.setAll(partners, row -> partners[row] * scores[row]);
    return partners;
  }

  /** The correlation between close rows in each stretch of x, as ascending z-scores. */
  public record Evidence(double[] each) {
    /** A feature that the curve missed shows in some stretches, and dependence in all. */
    public boolean isOfMisfit() {
      double strong = Math.max(each[STRETCHES - 2], each[STRETCHES - 1] / 2);
      return strong > BEYOND_CHANCE && each[2] < Math.min(NONE, EVENNESS * strong - 1);
    }

    /** The median over the stretches, as a z-score. */
    public double ofDependence() {
      return each[STRETCHES / 2] * Math.sqrt(STRETCHES / (Math.PI / 2));
    }
  }

  public Evidence evidence() {
    Blocks blocks = timeline.blocks(scaleOf(timeline, TESTED_ROWS * copies));
    double[] products = products(blocks);
    double[] counts = blocks.partnerCounts();
    double[][] sums = new double[3][STRETCHES];
    for (int row = 0; row < scores.length; row++) {
      int stretch = (int) ((long) row * STRETCHES / scores.length);
      sums[0][stretch] += products[row];
      sums[1][stretch] += counts[row];
      sums[2][stretch] += scores[row] * scores[row] * STRETCHES / scores.length;
    }
    double[] each =
        Numbers.tabulate(
            STRETCHES,
            i ->
                sums[1][i] * sums[2][i] > 0
                    ? sums[0][i] / sums[2][i] / Math.sqrt(2 * copies * sums[1][i])
                    : 0);
    return new Evidence(Numbers.sorted(each));
  }

  private double overall(int scale) {
    return timeline.blocks(scale).squaredTotals(scores) / squares / copies;
  }

  /** By batch means (Carlstein 1986), in blocks that are long enough to hold the dependence. */
  public DesignEffect designEffect() {
    int scale = 0;
    double shorter = 1;
    double found = overall(0);
    while (!timeline.isTop(scale)) {
      double rows = timeline.blocks(scale).typicalSize();
      double blocksLeft = scores.length / timeline.blocks(scale + 1).typicalSize();
      double longer = overall(scale + 1);
      boolean holds =
          rows >= BLOCK_LENGTHS * found * copies
              && longer < found * (1 + GROWTH_EVIDENCE / Math.sqrt(blocksLeft))
              && overall(scale + 2)
                  < found * (1 + GROWTH_EVIDENCE * Math.sqrt(TWO_STEPS_VARIANCE / blocksLeft));
      if (holds || blocksLeft < FEWEST_BLOCKS) {
        break;
      }
      shorter = found;
      found = longer;
      scale++;
    }
    // Pairs that are cut apart cost a share that halves with each scale, so it can be added back.
    double whole =
        timeline.isTop(scale) || scale == 0 ? found : Math.max(found, 2 * found - shorter);
    double near = Numbers.sum(products(timeline.blocks(scale))) / squares;
    near = found > 1 ? near * Math.min(LARGEST_CORRECTION, (whole - 1) / (found - 1)) : near;
    double hidden = ABSORBED_BLOCKS * copies * timeline.blocks(scale).typicalSize() / scores.length;
    near = 1 + Math.max(0, near) * Math.min(LARGEST_CORRECTION, 1 + hidden);
    return new DesignEffect(scale, near, Math.max(near, whole));
  }
}
