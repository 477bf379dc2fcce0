package org.localqr.internal.distribution;

import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedSample;

/**
 * A generalized Pareto distribution of the excesses over a high curve (Pickands 1975).
 *
 * @param index its shape: 0 for an exponential tail, and 1 or more for one without a mean
 * @param rows the number of excesses that it rests on
 */
public record GeneralizedPareto(double index, double scale, double rows) {
  /** This many of the largest excesses are censored, so that no outlier sets the index. */
  private static final int CENSORED = 2;

  /** The centre of the index's prior: a little heavier than an exponential tail. */
  private static final double USUAL_INDEX = 0.05;

  /**
   * The prior is (1 + ((index - centre) / this)²)^-2. Its heavy tails let clear evidence overrule
   * it.
   */
  private static final double PRIOR_WIDTH = 0.25;

  /** Below -1/2, maximum likelihood is no longer regular (Smith 1985). */
  private static final double LEAST_INDEX = -0.5;

  /** A heavier tail would overflow at the furthest levels. */
  private static final double LARGEST_INDEX = 4;

  /** A ternary search narrows its range to 1e-5 of its width in this many steps. */
  private static final int SEARCH_STEPS = 28;

  /**
   * The mean may not exist if the variance is infinite, and an index of 1 is within this many
   * standard errors.
   */
  private static final double MEAN_MARGIN = 2.5;

  /**
   * The search starts where the end point lies less than 1% beyond the largest uncensored excess.
   */
  private static final double LEAST_LOG_RATIO = -5;

  /**
   * The distribution for an excess that is typically {@code typical}, unless the sample says
   * otherwise.
   */
  public static GeneralizedPareto of(WeightedSample excesses, double typical) {
    int uncensored = excesses.values().length - CENSORED;
    if (uncensored < CENSORED || !(excesses.values()[uncensored / 2] > 0)) {
      return new GeneralizedPareto(USUAL_INDEX, typical, 0);
    }
    double top = excesses.values()[uncensored - 1];
    // Given index / scale, the likelihood has its best index in closed form (Grimshaw 1993).
    double low = LEAST_LOG_RATIO;
    double high = Math.log1p(Math.pow(2, LARGEST_INDEX) * top / excesses.values()[uncensored / 2]);
    for (int step = 0; step < SEARCH_STEPS; step++) {
      double third = (high - low) / 3;
      if (Trial.of(excesses, uncensored, low + third).logPosterior
          < Trial.of(excesses, uncensored, high - third).logPosterior) {
        low += third;
      } else {
        high -= third;
      }
    }
    return Trial.of(excesses, uncensored, (low + high) / 2).pareto;
  }

  private record Trial(GeneralizedPareto pareto, double logPosterior) {
    static Trial of(WeightedSample excesses, int uncensored, double place) {
      double[] values = excesses.values();
      double ratio = Math.expm1(place == 0 ? 1e-9 : place) / values[uncensored - 1];
      double rows = 0;
      double ofUncensored = 0;
      double ofAll = 0;
      for (int i = 0; i < values.length; i++) {
        double term =
            excesses.weights()[i] * Math.log1p(ratio * values[Math.min(i, uncensored - 1)]);
        ofAll += term;
        ofUncensored += i < uncensored ? term : 0;
        rows += i < uncensored ? excesses.weights()[i] : 0;
      }
      double index = Numbers.clamp(ofAll / rows, LEAST_INDEX, LARGEST_INDEX);
      double prior = -2 * Math.log1p(Numbers.square((index - USUAL_INDEX) / PRIOR_WIDTH));
      return new Trial(
          new GeneralizedPareto(index, index / ratio, rows),
          rows * Math.log(ratio / index) - ofAll / index - ofUncensored + prior);
    }
  }

  /** The excess that this share of the excesses pass. */
  public double upperQuantile(double share) {
    return scale * Math.expm1(-index * Math.log(share)) / index;
  }

  public boolean hasMean() {
    return index < 1;
  }

  public boolean mayLackMean() {
    return index > 0.5 && index + MEAN_MARGIN * (1 + index) / Math.sqrt(rows) >= 1;
  }
}
