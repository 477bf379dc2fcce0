package org.localqr.internal.inference;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The half-widths of confidence bands, and standard errors, for any {@link Uncertainty}. */
public final class HalfWidths {
  /**
   * No critical value in standard errors lies beyond this, where the normal tail is under 1e-23.
   */
  private static final double LARGEST_CRITICAL = 10;

  private static final double TOLERANCE = 1e-9;

  /** From a bias of about this many standard errors on, a band rests mostly on the reference. */
  private static final double RELIANCE_ERRORS = 0.5;

  /** Errors, and the size that a bias and a standard error make together. */
  private record Sizing(Uncertainty uncertainty, DoubleBinaryOperator size) {}

  private HalfWidths() {}

  /** Each covers the truth at its own point with the given confidence. */
  public static double[] pointwise(
      Uncertainty uncertainty, Points points, double[] estimates, double confidence, Job job) {
    return sizes(
        uncertainty,
        own -> new Sizing(own, (bias, error) -> halfWidth(bias, error, 1 - confidence)),
        points,
        estimates,
        job);
  }

  /** Together they cover the whole curve with the given confidence. */
  static double[] uniform(
      Uncertainty uncertainty, Points points, double[] estimates, double confidence, Job job) {
    Function<Uncertainty, Sizing> sizing =
        own -> {
          Uncertainty.WholeCurve whole = own.wholeCurve(job).orElseThrow();
          double risk = riskPerPoint(whole.length(), 1 - confidence);
          return new Sizing(whole.uncertainty(), (bias, error) -> halfWidth(bias, error, risk));
        };
    return sizes(uncertainty, sizing, points, estimates, job);
  }

  /** Root mean squared errors, √(bias² + standard error²). */
  public static double[] rootMeanSquaredErrors(
      Uncertainty uncertainty, Points points, double[] estimates, Job job) {
    return sizes(uncertainty, own -> new Sizing(own, Math::hypot), points, estimates, job);
  }

  private static double[] sizes(
      Uncertainty uncertainty,
      Function<Uncertainty, Sizing> sizing,
      Points points,
      double[] estimates,
      Job job) {
    Sizing own = sizing.apply(uncertainty);
    Uncertainty.Errors errors = own.uncertainty.at(points, estimates, job);
    double[] biases = errors.biases();
    double[] sizes =
        Numbers.tabulate(
            biases.length, i -> own.size.applyAsDouble(biases[i], errors.standardErrors()[i]));
    if (uncertainty.ofReference().isEmpty()) {
      return sizes;
    }
    // The larger an estimated bias, the more the band rests on the reference, and shares its
    // errors.
    double[] ofReference = sizes(uncertainty.ofReference().get(), sizing, points, estimates, job);
    for (int i = 0; i < sizes.length; i++) {
      double reliance =
          biases[i] == 0
              ? 0
              : Math.abs(biases[i])
                  / Math.hypot(biases[i], RELIANCE_ERRORS * errors.standardErrors()[i]);
      sizes[i] += reliance * Math.max(0, ofReference[i] - sizes[i]);
    }
    return sizes;
  }

  /**
   * 2 Φ(-c), for the c at which the tube formula 2 Φ(-c) + length exp(-c² / 2) / π equals the risk
   * of the whole curve (Sun and Loader 1994).
   */
  public static double riskPerPoint(double length, double risk) {
    return 2
        * Numbers.normalProbability(
            -solve(
                c -> 2 * Numbers.normalProbability(-c) + length / Math.PI * Math.exp(-c * c / 2),
                risk));
  }

  /** The w with P(|N(bias, error²)| > w) = risk, as in Armstrong and Kolesár (2020). */
  private static double halfWidth(double bias, double error, double risk) {
    double size = Math.abs(bias);
    if (size == 0 || !(error > 0)) {
      return size - error * Numbers.normalQuantile(risk / 2);
    }
    return size
        + error
            * solve(
                c ->
                    Numbers.normalProbability(-c)
                        + Numbers.normalProbability(-c - 2 * size / error),
                risk);
  }

  /** Where a falling chance reaches a risk, by bisection. */
  private static double solve(DoubleUnaryOperator chance, double risk) {
    double low = 0;
    double high = LARGEST_CRITICAL;
    while (high - low > TOLERANCE) {
      double middle = (low + high) / 2;
      if (chance.applyAsDouble(middle) > risk) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  /**
   * The step of a tube between two errors, from their variances and that of their difference. An
   * error and its negative reach a limit together, so it is the angle between two lines.
   */
  public static double angle(double first, double second, double apart) {
    return first * second > 0
        ? Math.acos(Math.min(1, Math.abs(first + second - apart) / (2 * Math.sqrt(first * second))))
        : 0;
  }
}
