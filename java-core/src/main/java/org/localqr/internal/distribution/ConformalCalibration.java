package org.localqr.internal.distribution;

import org.localqr.internal.numeric.Numbers;

/**
 * Distributional conformal prediction (Chernozhukov, Wüthrich and Zhu 2021). It records how often
 * held-out rows fall outside central intervals, and picks the interval that misses as often as was
 * asked. It is cross-validated and interpolated, so its coverage is approximate.
 *
 * @param nominal the logit of each interval's lower level
 * @param empirical the logit of half its share of misses
 * @param student which corrects the limits for the error of estimation
 */
public record ConformalCalibration(double[] nominal, double[] empirical, StudentInterval student) {

  /** Below 1/2, so that an interval never turns inside out. */
  private static final double LARGEST_TAIL = 0.49;

  /** Beyond the widest measured interval, a logit is stretched by at most this factor. */
  private static final double LARGEST_STRETCH = 2;

  /** From symmetric levels in ascending order, and the share of held-out rows below each. */
  public static ConformalCalibration of(double[] levels, double[] heldOut, double rows) {
    int pairs = levels.length / 2;
    double[] nominal = new double[pairs + 1];
    double[] empirical = new double[pairs + 1];
    for (int k = 0; k < pairs; k++) {
      double missed = Numbers.clamp(heldOut[k] + 1 - heldOut[levels.length - 1 - k], 0, 1);
      nominal[k] = BaselineQuantiles.logit(levels[k]);
      // The new row may be one more miss.
      empirical[k] =
          BaselineQuantiles.logit(Math.min(LARGEST_TAIL, (missed * rows + 1) / (rows + 1) / 2));
    }
    return new ConformalCalibration(nominal, Numbers.sorted(empirical), StudentInterval.NONE);
  }

  public ConformalCalibration with(StudentInterval other) {
    return new ConformalCalibration(nominal, empirical, other);
  }

  /** The logit of the lower level of the interval that holds a new row with some chance. */
  public double lowerLogit(double chance) {
    double wanted = BaselineQuantiles.logit((1 - chance) / 2);
    return wanted < empirical[0]
        ? Math.min(
            wanted + nominal[0] - empirical[0],
            wanted * nominal[0] / Math.min(empirical[0], nominal[0] / LARGEST_STRETCH))
        : Numbers.interpolate(empirical, nominal, wanted);
  }
}
