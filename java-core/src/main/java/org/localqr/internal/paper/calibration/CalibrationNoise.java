package org.localqr.internal.paper.calibration;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.TDistribution;
import org.localqr.Noise;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;

/**
 * Calibration noise, shifted so that its tau-quantile, or its mean, is 0 and scaled so that its
 * noise scale is 1.
 */
final class CalibrationNoise {
  private final LossFunction target;
  private final Noise noise;
  private final double shift;
  private final double stretch;

  CalibrationNoise(LossFunction target, Noise noise) {
    this.target = target;
    this.noise = noise;
    Summary raw = Summary.of(noise, target.tau());
    shift = raw.quantile;
    stretch = target.standardising(1 / raw.density, raw.variance);
  }

  /** Of the noise before it is shifted: its tau-quantile, its density there, and its variance. */
  private record Summary(double quantile, double density, double variance) {
    static Summary of(Noise noise, double tau) {
      return switch (noise) {
        case ALD -> new Summary(0, tau * (1 - tau), 1 / (tau * tau) + 1 / Numbers.square(1 - tau));
        case NORMAL -> {
          double z = Numbers.normalQuantile(tau);
          yield new Summary(z, Numbers.normalDensity(z), 1);
        }
        case T3 -> {
          TDistribution t3 = new TDistribution(null, 3);
          double t = t3.inverseCumulativeProbability(tau);
          yield new Summary(t, t3.density(t), 3);
        }
      };
    }
  }

  double draw(SplittableRandom random) {
    double raw =
        switch (noise) {
          case ALD ->
              random.nextExponential() / target.tau()
                  - random.nextExponential() / (1 - target.tau());
          case NORMAL -> random.nextGaussian();
          case T3 ->
              random.nextGaussian()
                  / Math.sqrt(
                      (2 * random.nextExponential() + Numbers.square(random.nextGaussian())) / 3);
        };
    return (raw - shift) * stretch;
  }

  /**
   * Adds the expected cost of missing a quantile by each error: the hyperbola with the right
   * curvature at 0 and the right slope far away. It has no branch, and so becomes vector code.
   */
  void addExpectedExcess(double[] errors, double[] sums) {
    double tilt = 0.5 - target.tau();
    double perCurvature = 1 / target.curvature();
    for (int i = 0; i < errors.length; i++) {
      double slope = 0.5 + tilt * errors[i] / (Math.abs(errors[i]) + Double.MIN_NORMAL);
      double bend = slope * perCurvature;
      sums[i] += slope * (Math.sqrt(errors[i] * errors[i] + bend * bend) - bend);
    }
  }
}
