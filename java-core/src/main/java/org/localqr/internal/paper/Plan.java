package org.localqr.internal.paper;

import org.localqr.Kernel;
import org.localqr.Noise;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Quadratics;

/**
 * The settings of the paper's procedure: everything but the design that critical values depend on.
 *
 * @param alpha the α of section 2.5: the share of the risk bound that false alarms may cost
 * @param r the power of the loss in that risk
 */
public record Plan(
    LossFunction target,
    int predictors,
    int degree,
    Kernel kernel,
    double alpha,
    double r,
    Noise noise,
    int samples,
    long seed) {

  /** The number of coefficients of a local fit. */
  public int terms() {
    return predictors == 1 ? degree + 1 : new Quadratics(predictors).terms(degree);
  }

  public Plan withTau(double tau) {
    return new Plan(
        LossFunction.of(target.kind(), tau),
        predictors,
        degree,
        kernel,
        alpha,
        r,
        noise,
        samples,
        seed);
  }
}
