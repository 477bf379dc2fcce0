package org.localqr.internal.calibration;

import org.localqr.internal.solver.Target;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Quadratics;

/**
 * Everything but the design that critical values depend on.
 *
 * @param alpha the share of the risk bound that false alarms may cost
 * @param r the power of the loss in that risk
 */
public record Plan(
    Target target,
    int predictors,
    int degree,
    KernelShape kernel,
    double alpha,
    double r,
    NoiseLaw noise,
    int samples,
    long seed) {

  /** The paper's settings. */
  public static final double ALPHA = 0.25;

  public static final double R = 0.5;
  public static final int SAMPLES = 10_000;

  public static Plan standard(
      Target target, int predictors, int degree, KernelShape kernel, long seed) {
    return new Plan(
        target, predictors, degree, kernel, ALPHA, R, standardNoise(target), SAMPLES, seed);
  }

  /** The noise whose log-likelihood is the loss. */
  public static NoiseLaw standardNoise(Target target) {
    return target.isMean() ? NoiseLaw.NORMAL : NoiseLaw.ALD;
  }

  /** The number of coefficients of a local fit. */
  public int terms() {
    return predictors == 1 ? degree + 1 : new Quadratics(predictors).terms(degree);
  }

  Plan withTau(double tau) {
    return new Plan(
        new Target(target.loss(), tau), predictors, degree, kernel, alpha, r, noise, samples, seed);
  }
}
