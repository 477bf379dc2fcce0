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

  /** The number of coefficients of a local fit. */
  public int terms() {
    return predictors == 1 ? degree + 1 : new Quadratics(predictors).terms(degree);
  }

  Plan withTau(double tau) {
    return new Plan(
        new Target(target.loss(), tau), predictors, degree, kernel, alpha, r, noise, samples, seed);
  }
}
