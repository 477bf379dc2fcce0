package org.localqr.internal.local.solver;

import org.localqr.Loss;
import org.localqr.Noise;
import org.localqr.internal.numeric.Numbers;

/** ρ(u) = u (tau - [u &lt; 0]), whose minimiser is the tau-quantile (Koenker and Bassett 1978). */
public record CheckLoss(double tau) implements LossFunction {
  @Override
  public Loss kind() {
    return Loss.CHECK;
  }

  @Override
  public boolean isQuadratic() {
    return false;
  }

  @Override
  public double of(double residual) {
    return Numbers.checkLoss(residual, tau);
  }

  @Override
  public void replaceByLosses(double[] residuals) {
    double tilt = tau - 0.5;
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = 0.5 * Math.abs(residuals[i]) + tilt * residuals[i];
    }
  }

  @Override
  public double gain(double y, double from, double to) {
    double near = from < to ? Numbers.clamp(y, from, to) : Numbers.clamp(y, to, from);
    return of(near - from) - of(near - to);
  }

  @Override
  public double score(double residual) {
    return residual < 0 ? tau - 1 : tau;
  }

  @Override
  public double largestScore() {
    return 1 - tail();
  }

  @Override
  public double curvature() {
    return tau * (1 - tau);
  }

  @Override
  public double noiseScale(double sparsity, double variance) {
    return curvature() * sparsity;
  }

  @Override
  public double standardising(double sparsity, double variance) {
    return 1 / noiseScale(sparsity, variance);
  }

  @Override
  public double rowVariance(double noiseScale) {
    return noiseScale * noiseScale / curvature();
  }

  @Override
  public double influence(double rowVariance) {
    // In proportion to the density of its noise.
    return 1 / Math.sqrt(rowVariance);
  }

  @Override
  public Noise likelihoodNoise() {
    return Noise.ALD;
  }

  @Override
  public LocalSolver solver() {
    return new CheckLossSolver(tau);
  }

  @Override
  public void minimise(LinearProblem problem, double[] coefficients) {
    problem.minimiseCheckLoss(tau, coefficients);
  }
}
