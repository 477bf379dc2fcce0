package org.localqr.internal.blend.rows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;

/**
 * Rows that share an x often share more: they are copies, relatives, or one subject measured again.
 * Cross-validation would take them as proof of each other. With an intraclass correlation ρ, m such
 * rows are worth k = m / (1 + (m - 1) ρ) independent ones (Kish 1965), and are replaced by k evenly
 * spaced order statistics. Those have the spread of the rows and the mean of all m, so they are
 * uncorrelated on average, and what an x has of its own counts as spread.
 */
final class SharedX {
  /** Each mean is compared with the cubic through this many others to each side. */
  private static final int SIDE = 2;

  /** With fewer comparisons, each x may well be a setting with a quantile of its own. */
  private static final int FEWEST = 20;

  /** More would add time and little precision. */
  private static final int MOST = 512;

  /** ρ is lowered by this many standard errors, so that independent rows are rarely thinned. */
  private static final double MARGIN = 2;

  /** An x with over this share of the rows is a setting of the design, rather than one family. */
  private static final double SETTING_SHARE = 0.03;

  /** Such an x keeps at least this many rows, enough for quantiles of its own. */
  private static final double SETTING_ROWS = 30;

  private SharedX() {}

  /** {@code starts} says where each distinct x starts, and where the last ends. */
  static SortedRows thinned(SortedRows sample, int[] starts) {
    double correlation = correlation(sample, starts);
    if (correlation == 0) {
      return sample;
    }
    double[] weights = new double[sample.size()];
    for (int place = 0; place + 1 < starts.length; place++) {
      int from = starts[place];
      int rows = starts[place + 1] - from;
      int[] order = Numbers.ascending(Arrays.copyOfRange(sample.y(), from, from + rows));
      double total = IntStream.range(from, from + rows).mapToDouble(sample::weight).sum();
      double worth = total / (1 + (rows - 1) * correlation);
      if (rows > SETTING_SHARE * sample.size()) {
        worth = Math.max(worth, Math.min(total, SETTING_ROWS));
      }
      int kept = (int) Numbers.clamp((double) Math.round(worth), 1, rows);
      double passed = Numbers.scattered(place);
      for (int i : order) {
        double next = passed + sample.weight(from + i) / total * kept;
        weights[from + i] = (Math.floor(next) - Math.floor(passed)) * worth / kept;
        passed = next;
      }
    }
    return sample.withWeights(weights);
  }

  private static double correlation(SortedRows sample, int[] starts) {
    int places = starts.length - 1 - 2 * SIDE;
    int[] tied =
        IntStream.range(0, places)
            .filter(i -> starts[i + SIDE + 1] - starts[i + SIDE] > 1)
            .toArray();
    int count = Math.min(tied.length, MOST);
    double[] ratios =
        IntStream.range(0, count)
            .mapToDouble(
                i -> varianceRatio(sample, starts, tied[(int) ((long) i * tied.length / count)]))
            .filter(ratio -> !Double.isNaN(ratio))
            .sorted()
            .toArray();
    if (ratios.length < FEWEST) {
      return 0;
    }
    // A lower confidence limit of the median. Neighbours share rows, which doubles its variance.
    double share = 0.5 - MARGIN * Math.sqrt(0.5 / ratios.length);
    double ratio = ratios[(int) (Math.max(0, share) * ratios.length)];
    return ratio <= 0 ? 0 : 1 / (1 + 1 / ratio);
  }

  /**
   * ρ / (1 - ρ), as some neighbouring x show it, and as often too high as too low. NaN if all their
   * rows lie on one cubic.
   */
  private static double varianceRatio(SortedRows sample, int[] starts, int first) {
    double[] x = Numbers.tabulate(2 * SIDE + 1, i -> sample.x()[starts[first + i]]);
    double[] y = sample.y();
    double contrast = 0;
    double squares = 0;
    double perRow = 0;
    double within = 0;
    for (int i = 0; i < x.length; i++) {
      // The weights of a divided difference.
      double weight = 1;
      for (int k = 0; k < x.length; k++) {
        weight *= k == i ? 1 : (x[2 * SIDE] - x[0]) / (x[i] - x[k]);
      }
      int from = starts[first + i];
      int rows = starts[first + i + 1] - from;
      double offset = Arrays.stream(y, from, from + rows).map(v -> v - y[from]).sum() / rows;
      within +=
          Arrays.stream(y, from, from + rows).map(v -> Numbers.square(v - y[from] - offset)).sum();
      contrast += weight * (y[from] - y[starts[first]] + offset);
      squares += weight * weight;
      perRow += weight * weight / rows;
    }
    int freedom = starts[first + x.length] - starts[first] - x.length;
    // The median of F(1, freedom): the square of Student's upper quartile, by Fisher's expansion.
    double median = Numbers.square(0.6745 * (1 + 0.364 / freedom + 0.12 / freedom / freedom));
    return (contrast * contrast / median / (within / freedom) - perRow) / squares;
  }
}
