package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * The score ψ of the pilot's M-estimate, fitted to the residuals by score matching (Cox 1985). It
 * comes out linear for normal noise, flat in heavy tails and steep at a sharp edge, so the pilot is
 * nearly as precise as the noise allows. It is piecewise linear, rising and bounded.
 */
public final class ScoreFunction {
  /** The score is linear between the quantiles of the residuals at these levels. */
  private static final double[] LEVELS = {0.005, 0.03, 0.1, 0.3, 0.7, 0.9, 0.97, 0.995};

  /** Knots closer than this many spreads would fit noise. */
  private static final double LEAST_WIDTH = 0.3;

  /** With this many residuals, the fitted score and a plain linear one count equally. */
  private static final double PRIOR_RESIDUALS = 150;

  /** Beyond this many spreads the score is flat, which bounds the influence of an outlier. */
  private static final double OUTERMOST = 6;

  /** Coordinate descent on at most seven slopes has converged by then. */
  private static final int SWEEPS = 100;

  /** Added to the variance of each piece, so that no slope is undetermined. */
  private static final double RIDGE = 1e-6;

  /** Added to the residuals between two knots, so that no slope is undetermined. */
  private static final double PSEUDO_COUNT = 1e-3;

  /**
   * A floor on the variance of a step, in squared spreads, so that ties do not make a row count
   * without limit.
   */
  private static final double LEAST_VARIANCE = 0.05;

  private final double[] knots;
  private final double[] slopes;
  private double offset;
  private double variance;
  private double pivot;

  /** Fits the score to sorted residuals, in units of the spread. */
  public ScoreFunction(double[] residuals) {
    knots = knots(residuals);
    int ramps = knots.length - 1;
    int n = residuals.length;
    double[] means = new double[ramps];
    double[] shares = new double[ramps];
    double[][] covariance = new double[ramps][ramps];
    for (int j = 0; j < ramps; j++) {
      double squares = 0;
      for (double residual : residuals) {
        double ramp = ramp(j, residual);
        means[j] += ramp / n;
        squares += ramp * ramp / n;
      }
      shares[j] =
          (Numbers.firstAtLeast(residuals, knots[j + 1])
                  - Numbers.firstAtLeast(residuals, knots[j])
                  + PSEUDO_COUNT)
              / n;
      covariance[j][j] = squares - means[j] * means[j] + RIDGE;
      // Wherever a higher ramp has started, a lower one is at its full height.
      for (int k = 0; k < j; k++) {
        covariance[j][k] = covariance[k][j] = (knots[k + 1] - knots[k] - means[k]) * means[j];
      }
    }
    slopes = matchScore(covariance, shares);
    double trust = n / (n + PRIOR_RESIDUALS);
    double fittedGain = Numbers.dot(slopes, shares);
    for (int j = 0; j < ramps; j++) {
      slopes[j] = trust * slopes[j] / fittedGain + (1 - trust) / Numbers.sum(shares);
    }
    offset = Numbers.dot(slopes, means);
    for (int j = 0; j < ramps; j++) {
      variance += slopes[j] * Numbers.dot(covariance[j], slopes);
      int end = Numbers.firstAtLeast(residuals, knots[j + 1]);
      for (int i = Numbers.firstAtLeast(residuals, knots[j]); i < end; i++) {
        pivot += slopes[j] * residuals[i] / n;
      }
    }
    variance = Math.max(variance, LEAST_VARIANCE);
  }

  private static double[] knots(double[] residuals) {
    double[] knots = new double[LEVELS.length + 1];
    int count = 0;

    for (double level : LEVELS) {
      double knot = Numbers.clamp(Numbers.quantile(residuals, level), -OUTERMOST, OUTERMOST);
      boolean outermost = level == LEVELS[LEVELS.length - 1];
      if (count == 0 || knot - knots[count - 1] >= LEAST_WIDTH) {
        knots[count++] = knot;

      } else if (outermost) {
        count = Math.max(count, 2);
        knots[count - 1] = Math.max(knot, knots[count - 2] + LEAST_WIDTH);
      }
    }
    return Arrays.copyOf(knots, count);
  }

  /** Minimises Var(ψ) - 2 E(ψ') over slopes that are not negative. */
  private static double[] matchScore(double[][] covariance, double[] shares) {
    double[] slopes = new double[shares.length];
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int j = 0; j < slopes.length; j++) {
        slopes[j] =
            Math.max(
                0, slopes[j] + (shares[j] - Numbers.dot(covariance[j], slopes)) / covariance[j][j]);
      }
    }
    return slopes;
  }

  private double ramp(int j, double residual) {
    return Numbers.clamp(residual, knots[j], knots[j + 1]) - knots[j];
  }

  /** The Newton step ψ(u) / E(ψ'), which has mean 0 and mean slope 1. */
  public double step(double any) {
    double residual = Numbers.clamp(any, knots[0], knots[slopes.length]);
    double sum = -offset;
    for (int j = 0; j < slopes.length; j++) {
      sum +=
          slopes[j]
              * (Math.abs(residual - knots[j])
                  - Math.abs(residual - knots[j + 1])
                  + knots[j + 1]
                  - knots[j])
              / 2;
    }
    return sum;
  }

  public double variance() {
    return variance;
  }

  /**
   * E(u ψ'(u)): the residual on which the score leans. A wrong spread moves the centre so that the
   * level at this height stays in place (Carroll 1979). It is 0 for symmetric noise.
   */
  double pivot() {
    return pivot;
  }
}
