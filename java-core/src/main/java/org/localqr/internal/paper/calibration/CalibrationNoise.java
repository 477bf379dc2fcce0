package org.localqr.internal.paper.calibration;

import java.util.SplittableRandom;
import org.apache.commons.math3.distribution.TDistribution;
import org.localqr.Noise;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;

/** Calibration noise, shifted so that the target is 0 and scaled so that its noise scale is 1. */
final class CalibrationNoise {
  private final LossFunction target;
  private final Noise noise;
  private final double shift;
  private final double stretch;

  CalibrationNoise(LossFunction target, Noise noise) {
    this.target = target;
    this.noise = noise;
    double tau = target.tau();
    if (target.isMean()) {
      shift = 0;
      stretch = 1 / Math.sqrt(noise == Noise.ALD ? 8 : noise == Noise.T3 ? 3 : 1);
    } else if (noise == Noise.ALD) {
      shift = 0;
      stretch = 1;
    } else if (noise == Noise.NORMAL) {
      shift = Numbers.normalQuantile(tau);
      stretch = Numbers.normalDensity(shift) / curvature();
    } else {
      TDistribution t3 = new TDistribution(null, 3);
      shift = t3.inverseCumulativeProbability(tau);
      stretch = t3.density(shift) / curvature();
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

  /** The derivative of the loss at one draw. */
  double score(double draw) {
    return target.isMean() ? draw : draw < 0 ? target.tau() - 1 : target.tau();
  }

  /** The curvature of the expected loss. At noise scale 1 it is also the variance of the score. */
  double curvature() {
    return target.isMean() ? 1 : target.tau() * (1 - target.tau());
  }

  /**
   * Adds the expected cost of missing a quantile by each error: the hyperbola with the right
   * curvature at 0 and the right slope far away. It has no branch, and so becomes vector code.
   */
  void addExpectedExcess(double[] errors, double[] sums) {
    double tilt = 0.5 - target.tau();
    double perCurvature = 1 / curvature();
    for (int i = 0; i < errors.length; i++) {
      double slope = 0.5 + tilt * errors[i] / (Math.abs(errors[i]) + Double.MIN_NORMAL);
      double bend = slope * perCurvature;
      sums[i] += slope * (Math.sqrt(errors[i] * errors[i] + bend * bend) - bend);
    }
  }
}
