package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Finds the pairs that a {@link Sum} lacks, on a coarse grid of its residuals (Lou, Caruana, Gehrke
 * and Hooker 2013). Each pair gets the test for interaction of a two-way analysis of variance, with
 * its numbers cut into 8, 4 and 2 groups.
 */
public final class PairScreen {
  /** The chance that any pair passes although the truth is a sum, by Bonferroni's bound. */
  private static final double FALSE_ALARMS = 0.02;

  /** A pair must also explain this share of the noise's variance, to be worth a reader's time. */
  private static final double LEAST_SHARE = 0.002;

  /** The finest grid has 2^this groups of a number. */
  private static final int GRIDS = 3;

  /** More rows could only show pairs that are too small. The first ones are a random sample. */
  private static final int MOST_ROWS = 50_000;

  /** Backfitting the two main effects has settled by then. */
  private static final int SWEEPS = 12;

  /** A pair with the normal score of its test. */
  public record Finding(AxisPair axes, double score) {}

  private final Sum sum;
  private final double[] pulls;
  private final double[] weights;
  private final double[] variances;
  private final int rows;

  /** For each main term, the group of each row: 0 for a gap. */
  private final char[][] groups;

  private PairScreen(Sum sum, int mains, Scores scores, double[] rowWeights, Job job) {
    this.sum = sum;
    pulls = scores.at(sum.values);
    weights = scores.products().weights;
    rows = Math.min(pulls.length, MOST_ROWS);
    variances = Numbers.tabulate(rows, row -> scores.variance() * weights[row] * rowWeights[row]);
    groups = new char[mains][];
    job.forEach(mains, j -> groups[j] = groups(sum.terms.get(j).bins));
  }

  /**
   * The pairs that pass among the allowed ones of the first {@code mains} terms, the strongest
   * first.
   */
  public static List<Finding> of(
      Sum sum,
      int mains,
      Predicate<AxisPair> isAllowed,
      Scores scores,
      double[] rowWeights,
      Job job) {
    List<AxisPair> pairs = new ArrayList<>();
    for (int j = 0; j < mains; j++) {
      for (int k = j + 1; k < mains; k++) {
        pairs.add(new AxisPair(j, k));
      }
    }
    pairs.removeIf(isAllowed.negate());
    if (pairs.isEmpty()) {
      return List.of();
    }
    PairScreen screen = new PairScreen(sum, mains, scores, rowWeights, job);
    double critical = -Numbers.normalQuantile(FALSE_ALARMS / GRIDS / pairs.size());
    return job
        .map(pairs.size(), (i, own) -> new Finding(pairs.get(i), screen.score(pairs.get(i))))
        .stream()
        .filter(found -> found.score > critical)
        .sorted(Comparator.comparingDouble(found -> -found.score))
        .toList();
  }

  private char[] groups(TermBins bins) {
    char[] ofPlaces = new char[bins.size()];
    double known = 1 - bins.shares[bins.knots.length];
    double below = 0;
    for (int knot = 0; knot < bins.knots.length; below += bins.shares[knot++]) {
      // The small shift keeps rounding from deciding, where a knot halves the rows exactly.
      double level = (below + bins.shares[knot] / 2) / known * (1 - 1e-9);
      ofPlaces[knot] = (char) (1 + (bins.isCategory ? knot : (int) (level * (1 << GRIDS))));
    }
    char[] ofRows = new char[rows];
    for (int row = 0; row < rows; row++) {
      ofRows[row] = ofPlaces[bins.nearest[row]];
    }
    return ofRows;
  }

  private int count(int j) {
    TermBins bins = sum.terms.get(j).bins;
    return 1 + (bins.isCategory ? bins.knots.length : 1 << GRIDS);
  }

  private int merged(int j, int group, int halvings) {
    return sum.terms.get(j).isCategory() ? group : ((group - 1) >> halvings) + 1;
  }

  private double score(AxisPair axes) {
    int width = count(axes.second());
    double[] cells = new double[3 * count(axes.first()) * width];
    char[] first = groups[axes.first()];
    char[] second = groups[axes.second()];
    for (int row = 0; row < rows; row++) {
      int at = 3 * (first[row] * width + second[row]);
      cells[at] += pulls[row];
      cells[at + 1] += weights[row];
      cells[at + 2] += variances[row];
    }
    double best = Double.NEGATIVE_INFINITY;
    for (int halvings = 0; halvings < GRIDS; halvings++) {
      double[] coarse = new double[cells.length];
      for (int at = 0; at < cells.length; at++) {
        int a = merged(axes.first(), at / 3 / width, halvings);
        int b = merged(axes.second(), at / 3 % width, halvings);
        coarse[3 * (a * width + b) + at % 3] += cells[at];
      }
      best = Math.max(best, score(coarse, width, sum.designEffect(axes)));
    }
    return best;
  }

  /** Of a table whose cells each hold the sums of the pulls, their weights and their variances. */
  private double score(double[] cells, int width, double designEffect) {
    int size = cells.length / 3;
    double[] precisions =
        Numbers.tabulate(
            size,
            i -> cells[3 * i + 2] > 0 ? Numbers.square(cells[3 * i + 1]) / cells[3 * i + 2] : 0);
    double[] left =
        Numbers.tabulate(size, i -> precisions[i] > 0 ? cells[3 * i] / cells[3 * i + 1] : 0);
    int effects = 0;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      effects =
          centre(left, precisions, width, 1) + centre(left, precisions, size / width, width) - 1;
    }
    double statistic = 0;
    double freedom = -effects;
    for (int i = 0; i < size; i++) {
      statistic += precisions[i] * left[i] * left[i] / designEffect;
      freedom += precisions[i] > 0 ? 1 : 0;
    }
    if (freedom < 1
        || statistic - freedom < LEAST_SHARE * sum.rows * rows / pulls.length / designEffect) {
      return Double.NEGATIVE_INFINITY;
    }
    // Wilson and Hilferty (1931).
    return (Math.cbrt(statistic / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom));
  }

  /** Takes its mean out of each line of cells that lie a step apart, and counts those with rows. */
  private static int centre(double[] values, double[] precisions, int length, int step) {
    int filled = 0;
    for (int line = 0; line < values.length / length; line++) {
      int start = step == 1 ? line * length : line;
      double sum = 0;
      double total = 0;
      for (int i = start; i < start + length * step; i += step) {
        sum += precisions[i] * values[i];
        total += precisions[i];
      }
      for (int i = start; total > 0 && i < start + length * step; i += step) {
        values[i] -= sum / total;
      }
      filled += total > 0 ? 1 : 0;
    }
    return filled;
  }
}
