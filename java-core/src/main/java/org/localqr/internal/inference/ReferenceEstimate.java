package org.localqr.internal.inference;

import org.localqr.internal.numeric.Numbers;

/**
 * The estimate on which an interval is centred. It is less shrunk than the one that a fit shows.
 *
 * @param allowance for a bias of either sign, which is added to the half-width
 * @param freedom the degrees of freedom with which the variance is known
 */
public record ReferenceEstimate(double value, double variance, double allowance, double freedom) {
  public static final ReferenceEstimate ZERO =
      new ReferenceEstimate(0, 0, 0, Double.POSITIVE_INFINITY);

  /** The sum with an independent one, whose degrees of freedom are Satterthwaite's (1946). */
  public ReferenceEstimate plus(ReferenceEstimate other) {
    double sum = variance + other.variance;
    double share = sum > 0 ? variance / sum : 1;
    return new ReferenceEstimate(
        value + other.value,
        sum,
        allowance + other.allowance,
        1 / (share * share / freedom + Numbers.square(1 - share) / other.freedom));
  }

  /** With an error that is larger by a factor. */
  public ReferenceEstimate widened(double factor) {
    return new ReferenceEstimate(value, factor * factor * variance, factor * allowance, freedom);
  }

  /** The sum with one that may err just as this one does. */
  public ReferenceEstimate plusAlike(ReferenceEstimate other) {
    return new ReferenceEstimate(
        value + other.value,
        Numbers.square(Math.sqrt(variance) + Math.sqrt(other.variance)),
        allowance + other.allowance,
        Math.min(freedom, other.freedom));
  }

  /** With a known part, and a further error of some variance. */
  public ReferenceEstimate plus(double part, double further) {
    return plus(new ReferenceEstimate(part, further, 0, Double.POSITIVE_INFINITY));
  }

  /** The limits that miss with some risk. They always hold the estimate that is shown. */
  public double[] limits(double shown, double risk) {
    double half =
        allowance
            + Math.sqrt(variance) * Numbers.student(-Numbers.normalQuantile(risk / 2), freedom);
    return new double[] {Math.min(shown, value - half), Math.max(shown, value + half)};
  }

  /** The root mean squared error of the estimate that is shown. */
  public double error(double shown) {
    return Math.hypot(Math.sqrt(variance), Math.abs(shown - value) + allowance);
  }
}
