package org.localqr.internal.blend.dependence;

import java.util.Arrays;
import org.localqr.internal.data.Numbers;

/** How some scores, one for each row, vary together within {@link Spells}. */
final class Correlation {
  /** A spell is this many times as long as the rows that act as one. */
  private static final double SPELL_LENGTHS = 4;

  /** Spells also grow while neighbouring ones are correlated by this many standard errors. */
  private static final double GROWTH_EVIDENCE = 1.5;

  /** They stop growing before fewer than this many are left. */
  private static final double FEWEST_SPELLS = 12;

  /** A curve takes up about this many spells' worth of the noise, which its residuals then lack. */
  private static final double ABSORBED_SPELLS = 8;

  /** The test looks at spells of about this many rows, in this many stretches of x. */
  private static final double TESTED_ROWS = 5;

  private static final int STRETCHES = 9;

  /**
   * But for chance, the third weakest stretch shows this share of what the second strongest does.
   */
  private static final double EVENNESS = 0.3;

  /** As normal scores: a correlation that is clearly there, and one that is as good as absent. */
  private static final double BEYOND_CHANCE = 2;

  private static final double NONE = 0.3;

  private final Timeline timeline;
  private final int copies;
  private final double[] scores;
  private final double squares;

  /**
   * How many rows are worth one independent row.
   *
   * @param rung of the spells that hold the dependence
   * @param near in a window
   * @param overall in the mean of all rows
   */
  record Redundancy(int rung, double near, double overall) {}

  /** Each row is there {@code copies} times. */
  Correlation(Timeline timeline, int copies, double[] values) {
    this.timeline = timeline;
    this.copies = copies;
    double mean = Numbers.sum(values) / values.length;
    scores = Numbers.tabulate(values.length, row -> values[row] - mean);
    squares = Math.max(Numbers.dot(scores, scores), Double.MIN_NORMAL);
  }

  /** The lowest rung whose spells have some number of rows, or else the top one. */
  static int rungOf(Timeline timeline, double rows) {
    // Low rungs are the dearest to cut, so the search starts where a regular series would end it.
    int rung = Math.max(0, Math.getExponent(rows));
    while (rung > 0
        && (timeline.isTop(rung - 1) || timeline.spells(rung - 1).typicalSize() >= rows)) {
      rung--;
    }
    while (!timeline.isTop(rung) && timeline.spells(rung).typicalSize() < rows) {
      rung++;
    }
    return rung;
  }

  private double[] products(Spells spells) {
    double[] partners = spells.partners(scores);
    Arrays.setAll(partners, row -> partners[row] * scores[row]);
    return partners;
  }

  /** The correlation between close rows in each stretch of x, as ascending normal scores. */
  record Evidence(double[] each) {
    /** A feature that the curve missed shows in some stretches, and dependence in all. */
    boolean isOfMisfit() {
      double strong = Math.max(each[STRETCHES - 2], each[STRETCHES - 1] / 2);
      return strong > BEYOND_CHANCE && each[2] < Math.min(NONE, EVENNESS * strong - 1);
    }

    /** As a normal score. */
    double ofDependence() {
      return each[STRETCHES / 2] * Math.sqrt(STRETCHES / (Math.PI / 2));
    }
  }

  Evidence evidence() {
    Spells spells = timeline.spells(rungOf(timeline, TESTED_ROWS * copies));
    double[] products = products(spells);
    double[] counts = spells.partnerCounts();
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

  private double overall(int rung) {
    return timeline.spells(rung).squaredTotals(scores) / squares / copies;
  }

  /** By batch means, in spells that are long enough to hold the dependence. */
  Redundancy redundancy() {
    int rung = 0;
    double shorter = 1;
    double found = overall(0);
    while (!timeline.isTop(rung)) {
      double rows = timeline.spells(rung).typicalSize();
      double spellsLeft = scores.length / timeline.spells(rung + 1).typicalSize();
      double longer = overall(rung + 1);
      boolean holds =
          rows >= SPELL_LENGTHS * found * copies
              && longer < found * (1 + GROWTH_EVIDENCE / Math.sqrt(spellsLeft))
              && overall(rung + 2) < found * (1 + GROWTH_EVIDENCE * Math.sqrt(3 / spellsLeft));
      if (holds || spellsLeft < FEWEST_SPELLS) {
        break;
      }
      shorter = found;
      found = longer;
      rung++;
    }
    // Pairs that are cut apart cost a share that halves with each rung, so it can be added back.
    double whole = timeline.isTop(rung) || rung == 0 ? found : Math.max(found, 2 * found - shorter);
    double near = Numbers.sum(products(timeline.spells(rung))) / squares;
    near = found > 1 ? near * Math.min(2, (whole - 1) / (found - 1)) : near;
    double hidden = ABSORBED_SPELLS * copies * timeline.spells(rung).typicalSize() / scores.length;
    near = 1 + Math.max(0, near) * (1 + Math.min(1, hidden));
    return new Redundancy(rung, near, Math.max(near, whole));
  }
}
