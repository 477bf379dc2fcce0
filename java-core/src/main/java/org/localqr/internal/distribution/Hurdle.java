package org.localqr.internal.distribution;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * Zeros that stand apart from the other values, as in Cragg (1971): no claim is not a very small
 * claim. On the scale of the log they say nothing of the centre or the spread of the others.
 */
public final class Hurdle {
  /** Fewer positive values show nothing of their lower tail. */
  private static final int LEAST_VALUES = 10;

  /**
   * A tail is thin if less than this share of the values lies in the lower half of the way from the
   * least to the median. An even density has twice as much there.
   */
  private static final double THIN = 0.125;

  private Hurdle() {}

  /**
   * Whether some values are 0, and the logs of the others thin out towards the least. If zeros were
   * values too small to be seen, as with counts, the others would be dense down to that limit.
   */
  public static boolean isAmong(double[] y) {
    if (Arrays.stream(y).noneMatch(value -> value == 0)) {
      return false;
    }
    double[] logs = Arrays.stream(y).filter(value -> value > 0).map(Math::log).toArray();
    if (logs.length < LEAST_VALUES) {
      return false;
    }
    double midway = (Numbers.range(logs)[0] + Numbers.median(logs)) / 2;
    return Arrays.stream(logs).filter(log -> log <= midway).count() < THIN * logs.length;
  }
}
