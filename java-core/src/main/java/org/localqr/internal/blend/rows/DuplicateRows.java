package org.localqr.internal.blend.rows;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Discounts duplicates of a row, which cross-validation would take as proof of each other. One (x,
 * y) may be heaped: recorded far more often than its neighbours. Equal rows count in full as far as
 * their y is common at other x too, as zeros and counts are.
 */
final class DuplicateRows {
  /** The usual number of rows at an x is the median over this many distinct x on each side. */
  private static final int NEIGHBOURS = 8;

  /** An x is examined if it has more than this many times the usual rows. */
  private static final double HEAP = 2;

  /**
   * Duplicates are believed up to this many times the number that the share of their y nearby
   * predicts.
   */
  private static final double CHANCE = 3;

  /** Copies beyond this share of all rows are the bulk of the data, and no accident. */
  private static final double BULK = 0.25;

  private final SortedRows sample;

  /** Where each distinct x starts, and where the last ends. */
  private final int[] starts;

  private double[] weights = new double[0];

  private DuplicateRows(SortedRows sample, int[] starts) {
    this.sample = sample;
    this.starts = starts;
  }

  /** The sample, with no weight for the surplus copies. */
  static SortedRows discounted(SortedRows sample, int[] starts, Job job) {
    DuplicateRows repeats = new DuplicateRows(sample, starts);
    for (int place = 0; place + 1 < starts.length; place++) {
      if (repeats.rows(place) > HEAP) {
        job.checkCancelled();
        repeats.examine(place);
      }
    }
    return repeats.weights.length == 0 ? sample : sample.withWeights(repeats.weights);
  }

  private int rows(int place) {
    return starts[place + 1] - starts[place];
  }

  private void examine(int place) {
    int first = Math.max(0, place - NEIGHBOURS);
    int end = Math.min(starts.length - 1, place + NEIGHBOURS + 1);
    double usual = HEAP * Numbers.median(Numbers.tabulate(end - first, i -> rows(first + i)));
    if (rows(place) <= usual) {
      return;
    }
    double[] y = Numbers.sorted(Arrays.copyOfRange(sample.y(), starts[place], starts[place + 1]));
    if (Numbers.thinned(y, 0).length > usual) {
      // A crowded x with many different y is no accident, and its shares must stay as they are.
      return;
    }
    for (int i = 0; i < y.length; i = Numbers.firstAbove(y, y[i])) {
      int copies = Numbers.firstAbove(y, y[i]) - i;
      if (copies > usual) {
        double byChance = CHANCE * y.length * shareNearby(y[i], place, first, end);
        keep(usual / HEAP + byChance + Math.max(0, copies - BULK * sample.size()), y[i], place);
      }
    }
  }

  private double shareNearby(double y, int place, int first, int end) {
    double shares = 0;
    for (int other = first; other < end; other++) {
      if (other != place) {
        long equal =
            Arrays.stream(sample.y(), starts[other], starts[other + 1]).filter(v -> v == y).count();
        shares += (double) equal / rows(other);
      }
    }
    return shares / (end - first - 1);
  }

  private void keep(double copies, double y, int place) {
    for (int row = starts[place], seen = 0; row < starts[place + 1]; row++) {
      if (sample.y()[row] == y && ++seen > copies) {
        if (weights.length == 0) {
          weights = Numbers.tabulate(sample.size(), sample::weight);
        }
        weights[row] = 0;
      }
    }
  }
}
