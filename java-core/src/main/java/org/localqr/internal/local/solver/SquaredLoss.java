package org.localqr.internal.local.solver;

import org.localqr.Loss;
import org.localqr.Noise;

/** u² / 2, whose minimiser is the mean. */
public record SquaredLoss() implements LossFunction {
  @Override
  public Loss kind() {
    return Loss.SQUARED;
  }

  @Override
  public double tau() {
    return 0.5;
  }

  @Override
  public boolean isQuadratic() {
    return true;
  }

  @Override
  public double of(double residual) {
    return residual * residual / 2;
  }

  @Override
  public void replaceByLosses(double[] residuals) {
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] *= 0.5 * residuals[i];
    }
  }

  @Override
  public double gain(double y, double from, double to) {
    return (to - from) * (y - (from + to) / 2);
  }

  @Override
  public double score(double residual) {
    return residual;
  }

  @Override
  public double largestScore() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public double curvature() {
    return 1;
  }

  @Override
  public double noiseScale(double sparsity, double variance) {
    return variance;
  }

  @Override
  public double standardising(double sparsity, double variance) {
    return 1 / Math.sqrt(variance);
  }

  @Override
  public double rowVariance(double noiseScale) {
    return noiseScale;
  }

  @Override
  public double influence(double rowVariance) {
    return 1;
  }

  @Override
  public Noise likelihoodNoise() {
    return Noise.NORMAL;
  }

  @Override
  public LocalSolver solver() {
    return new SquaredLossSolver();
  }

  @Override
  public void minimise(LinearProblem problem, double[] coefficients) {
    problem.minimiseSquares(coefficients);
  }
}
