package org.localqr.internal.local.solver;

import org.localqr.Loss;
import org.localqr.internal.numeric.Numbers;

/**
 * What a curve estimates: a quantile, or under squared loss the mean.
 *
 * @param tau the level of the quantile; one half for the mean
 */
public record LossFunction(Loss loss, double tau) {

  /** The variance that one row adds to an estimate, given the noise scale of the paper's test. */
  public double rowVariance(double scale) {
    return isMean() ? scale : scale * scale / (tau * (1 - tau));
  }

  public boolean isMean() {
    return loss == Loss.SQUARED;
  }

  /** The share of the rows on the thinner side of the curve. */
  public double tail() {
    return Numbers.tail(tau);
  }

  public LocalSolver solver() {
    return isMean() ? new SquaredLossSolver() : new CheckLossSolver(tau);
  }

  public double lossOf(double residual) {
    return isMean() ? residual * residual / 2 : Numbers.checkLoss(residual, tau);
  }

  /** How much the loss of y falls when a fit moves, without rounding errors from a far y. */
  public double gain(double y, double from, double to) {
    if (isMean()) {
      return (to - from) * (y - (from + to) / 2);
    }
    double near = from < to ? Numbers.clamp(y, from, to) : Numbers.clamp(y, to, from);
    return lossOf(near - from) - lossOf(near - to);
  }
}
