package org.localqr.internal.blend.rows;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;

/**
 * Several series on the same x, such as years by day, carry their noise from one x to the next. The
 * rows at neighbouring x then differ less than independent rows would, which a rank-sum statistic
 * measures. A trend can only hide this, so the correlation that shows is real.
 */
final class PanelDesignEffect {
  /** With fewer pairs of neighbouring x, the rows count as independent. */
  private static final int FEWEST_PAIRS = 30;

  /** More pairs would add time and little precision. */
  private static final int MOST_PAIRS = 512;

  /** Rows are ranked among this many of the pair's rows. */
  private static final int PROBES = 16;

  /**
   * The correlation is lowered by this many standard errors, so that independent rows are almost
   * never discounted.
   */
  private static final double MARGIN = 3;

  /**
   * The design effect is at most this. A lasting difference between series looks like a correlation
   * near 1, yet leaves the shape of the curve clear.
   */
  private static final double LARGEST = 6;

  /**
   * That of a chi-squared variable is 2, and neighbouring pairs share their rows, which adds about
   * 1.
   */
  private static final double STATISTIC_VARIANCE = 3;

  private PanelDesignEffect() {}

  /** How many rows are worth one independent row, given where each distinct x starts. */
  static double designEffect(SortedRows sample, int[] starts) {
    int gaps = starts.length - 2;
    int count = Math.min(gaps, MOST_PAIRS);
    if (count < FEWEST_PAIRS) {
      return 1;
    }
    double[] differences =
        Arrays.stream(
                Numbers.tabulate(
                    count, i -> difference(sample.y(), starts, (int) ((long) i * gaps / count))))
            .filter(Double::isFinite)
            .toArray();
    if (differences.length < FEWEST_PAIRS) {
      return 1;
    }
    // Their mean is 1 - ρ. For an AR(1) series, the design effect is (1 + ρ) / (1 - ρ).
    double apart =
        Numbers.sum(differences)
            / differences.length
            * (1 + MARGIN * Math.sqrt(STATISTIC_VARIANCE / differences.length));
    return Numbers.clamp((2 - apart) / apart, 1, LARGEST);
  }

  /** The squared rank statistic between the rows at an x and the next, or NaN if all are tied. */
  private static double difference(double[] y, int[] starts, int place) {
    int from = starts[place];
    int rows = starts[place + 2] - from;
    int first = starts[place + 1] - from;
    int count = Math.min(rows, PROBES);
    double[] probes =
        Numbers.sorted(Numbers.tabulate(count, i -> y[from + (int) ((long) i * rows / count)]));
    double sum = 0;
    double squares = 0;
    double ofFirst = 0;
    for (int i = 0; i < rows; i++) {
      double rank =
          Numbers.firstAtLeast(probes, y[from + i]) + Numbers.firstAbove(probes, y[from + i]);
      sum += rank;
      squares += rank * rank;
      ofFirst += i < first ? rank : 0;
    }
    double variance = (squares - sum * sum / rows) / (rows - 1) * first * (rows - first) / rows;
    return Numbers.square(ofFirst - sum * first / rows) / variance;
  }
}
