package org.localqr.internal.terms.joint;

import org.localqr.internal.numeric.Numbers;

/**
 * The chances, before the data, that a {@link Component} of a sum is not 0. The sum's other
 * components of the same kind revise them, so that useless predictors cost less the more there are
 * (Scott and Berger 2010).
 *
 * @param plain for a line, or the effects of categories
 * @param bends for the bends of a curve
 */
public record Expectation(double plain, double bends) {
  /** A detail has already passed a test. */
  private static final double DETAIL = 0.9;

  /** These chances count as much as this many components. */
  private static final double WEIGHT = 4;

  double of(Component.Kind kind) {
    return switch (kind) {
      case PLAIN -> plain;
      case BENDS -> bends;
      case DETAIL -> DETAIL;
    };
  }

  /** Given the posterior chances of all components of one kind. */
  double revised(Component.Kind kind, double[] chances) {
    return (WEIGHT * of(kind) + Numbers.sum(chances)) / (WEIGHT + chances.length);
  }
}
