package org.localqr.internal.blend;

import java.util.Arrays;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/**
 * Discounts a heap: one row, written down far more often than its neighbours are. Equal rows count
 * in full as far as their y is common at other x too, as zeros and counts are.
 */
final class Repeats {
  /** What is usual shows at this many distinct x on each side. */
  private static final int NEIGHBOURS = 8;

  /** An x is examined if it has more than this many times the usual rows, and keeps as many. */
  private static final double HEAP = 2;

  /** Copies are believed up to this many times the number that their y's share nearby predicts. */
  private static final double CHANCE = 3;

  /** Copies beyond this share of all rows are the bulk of the data, and no accident. */
  private static final double BULK = 0.25;

  private final Sample sample;

  /** Where each distinct x starts, and where the last ends. */
  private final int[] starts;

  private double[] weights = new double[0];

  private Repeats(Sample sample, int[] starts) {
    this.sample = sample;
    this.starts = starts;
  }

  /** The sample, with no weight for the surplus copies. */
  static Sample discounted(Sample sample, int[] starts, Job job) {
    Repeats repeats = new Repeats(sample, starts);
    for (int place = 0; place + 1 < starts.length; place++) {
      if (repeats.rows(place) > HEAP) {
        job.checkCancelled();
        repeats.examine(place);
      }
    }
    return repeats.weights.length == 0
        ? sample
        : new Sample(sample.x(), sample.y(), repeats.weights);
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
    for (int i = 0, next; i < y.length; i = next) {
      next = Numbers.firstAbove(y, y[i]);
      int copies = next - i;
      if (copies > usual) {
        double byChance = CHANCE * y.length * shareNearby(y[i], place, first, end);
        keep(usual + byChance + Math.max(0, copies - BULK * sample.size()), y[i], place);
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
