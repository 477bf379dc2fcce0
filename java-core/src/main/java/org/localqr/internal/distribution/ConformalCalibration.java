package org.localqr.internal.distribution;

import org.localqr.internal.numeric.Numbers;

/**
 * Conformalized quantile regression (Romano, Patterson and Candès 2019), on the scale of levels. It
 * records how often held-out rows fall outside central intervals, and picks the interval that
 * misses as often as was asked.
 *
 * @param stated the logit of each interval's lower level
 * @param found the logit of half its share of misses
 */
public record ConformalCalibration(double[] stated, double[] found) {

  /** Below 1/2, so that an interval never turns inside out. */
  private static final double LARGEST_TAIL = 0.49;

  /** From symmetric levels in ascending order, and the share of held-out rows below each. */
  public static ConformalCalibration of(double[] levels, double[] heldOut, double rows) {
    int pairs = levels.length / 2;
    double[] stated = new double[pairs + 1];
    double[] found = new double[pairs + 1];
    for (int k = 0; k < pairs; k++) {
      double missed = Numbers.clamp(heldOut[k] + 1 - heldOut[levels.length - 1 - k], 0, 1);
      stated[k] = BaselineQuantiles.logit(levels[k]);
      // The new row may be one more miss.
      found[k] =
          BaselineQuantiles.logit(Math.min(LARGEST_TAIL, (missed * rows + 1) / (rows + 1) / 2));
    }
    return new ConformalCalibration(stated, Numbers.sorted(found));
  }

  /** The logit of the lower level of the interval that holds a new row with some chance. */
  public double lowerLogit(double chance) {
    double wanted = BaselineQuantiles.logit((1 - chance) / 2);
    return wanted < found[0]
        ? Math.min(
            wanted + stated[0] - found[0], wanted * stated[0] / Math.min(found[0], stated[0] / 2))
        : Numbers.interpolate(found, stated, wanted);
  }
}
