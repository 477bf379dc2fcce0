package org.localqr.internal.censoring;

import java.util.Arrays;

/**
 * The distribution of the limits on one side, given the predictors: a survival tree (LeBlanc and
 * Crowley 1992), as Wey, Wang and Rudser (2014) use for censored quantiles. Where the limits depend
 * on no predictor, it is a single leaf. Lower limits are held as their negatives.
 */
public sealed interface LimitTree {
  /** The distribution at a point. It ends where too few rows are followed any further. */
  KaplanMeier at(double[] point);

  /** A leaf. */
  record Leaf(KaplanMeier limits) implements LimitTree {
    @Override
    public KaplanMeier at(double[] point) {
      return limits;
    }
  }

  /**
   * A split. A gap goes to the second branch.
   *
   * @param first what goes to the first branch: these categories, ascending, or all up to this one
   *     number
   */
  record Split(int axis, boolean isCategory, double[] first, LimitTree low, LimitTree high)
      implements LimitTree {
    static boolean isFirst(double x, boolean isCategory, double[] first) {
      return isCategory ? Arrays.binarySearch(first, x) >= 0 : x <= first[0];
    }

    @Override
    public KaplanMeier at(double[] point) {
      return (isFirst(point[axis], isCategory, first) ? low : high).at(point);
    }
  }
}
