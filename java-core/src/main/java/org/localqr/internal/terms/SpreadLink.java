package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * The way from a sum of terms to the spread: its exponential, or the sum itself. With the second,
 * every level is additive, as in linear quantile regression (Koenker and Bassett 1982).
 *
 * @param origin is added to the sum, once that has been kept between the two limits
 */
public record SpreadLink(boolean isLinear, double origin, double lowest, double highest) {
  /** With limits that are given as spreads. */
  static SpreadLink between(boolean isLinear, double least, double most) {
    return isLinear
        ? new SpreadLink(true, 0, least, most)
        : new SpreadLink(false, 0, Math.log(least), Math.log(most));
  }

  /** For sums that are measured from another one. */
  SpreadLink from(double sum) {
    return new SpreadLink(isLinear, origin + sum, lowest - sum, highest - sum);
  }

  double spread(double sum) {
    return uncut(Numbers.clamp(sum, lowest, highest));
  }

  double uncut(double sum) {
    return isLinear ? origin + sum : Math.exp(origin + sum);
  }

  /** Beyond the limits of the spread, no row holds a term of its log back. */
  double cutTerm(double term) {
    double most = isLinear ? Double.POSITIVE_INFINITY : 2 * Math.log(SpreadFit.RANGE);
    return Numbers.clamp(term, -most, most);
  }

  /** The constant that moves the spread as much as a term does, on average over some shares. */
  double meanOf(double[] term, double[] shares) {
    return isLinear
        ? Numbers.dot(shares, term)
        : Math.log(Numbers.dot(shares, Arrays.stream(term).map(Math::exp).toArray()));
  }

  /** The derivative of the spread by the sum, where it has some value. */
  double rate(double spread) {
    return isLinear ? 1 : spread;
  }

  /** The derivative of {@link #spread}, which is 0 beyond the limits. */
  double slope(double sum) {
    return sum < lowest || sum > highest ? 0 : rate(uncut(sum));
  }
}
