package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * Correlated noise wanders more than its variance says, and its steepest stretch looks like a jump.
 * This estimates the long-run variance in windows of each width, so that a break must stand out
 * from it.
 *
 * @param widths ascending, in bins
 * @param ratios the variance at each width over that of independent noise, and at least 1
 */
record LongRunVariance(double[] widths, double[] ratios) {
  /** The narrowest window has two bins for each term of the polynomial that measures it. */
  private static final int NARROWEST = 16;

  /** A width is measured only if this many windows fit, enough for a quantile. */
  private static final int FEWEST_WINDOWS = 12;

  /** More would add time and no precision that matters. */
  private static final int MOST_WINDOWS = 48;

  /** Real features are in only some windows, so a low quantile of the roughness is used. */
  private static final double LEVEL = 0.3;

  /**
   * That quantile for independent noise: of a chi-squared variable with 4 degrees of freedom, over
   * 4.
   */
  private static final double IF_INDEPENDENT = 0.55;

  static final LongRunVariance INDEPENDENT =
      new LongRunVariance(new double[] {0}, new double[] {1});

  /** Measures it in windows that lie within the pieces between jumps. */
  static LongRunVariance of(BreakDetector test, int[] pieces) {
    DoubleStream.Builder ratios = DoubleStream.builder();
    for (int width = NARROWEST; ; width *= 2) {
      int[] starts = windows(pieces, width);
      if (starts.length < FEWEST_WINDOWS) {
        break;
      }
      ratios.add(measure(test, starts, width));
    }
    double[] found = ratios.build().toArray();
    return Arrays.stream(found).allMatch(ratio -> ratio == 1)
        ? INDEPENDENT
        : new LongRunVariance(Numbers.tabulate(found.length, scale -> NARROWEST << scale), found);
  }

  private static int[] windows(int[] pieces, int width) {
    return IntStream.range(1, pieces.length)
        .flatMap(
            p -> IntStream.iterate(pieces[p - 1], i -> i + width <= pieces[p], i -> i + width / 2))
        .toArray();
  }

  private static double measure(BreakDetector test, int[] starts, int width) {
    int count = Math.min(MOST_WINDOWS, starts.length);
    double[] roughness =
        Numbers.tabulate(
            count,
            i -> {
              int from = starts[i * starts.length / count];
              return test.roughness(from, from + width);
            });
    double typical = Numbers.quantileOfUnsorted(roughness, LEVEL) / IF_INDEPENDENT;
    return Math.max(1, typical / BreakDetector.VARIANCE_SLACK);
  }

  double at(int width) {
    return Numbers.interpolate(widths, ratios, width);
  }
}
