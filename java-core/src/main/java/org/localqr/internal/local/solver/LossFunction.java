package org.localqr.internal.local.solver;

import org.localqr.Loss;
import org.localqr.Noise;
import org.localqr.internal.numeric.Numbers;

/** What a fit minimises: the check loss for a quantile, or the squared loss for the mean. */
public sealed interface LossFunction permits CheckLoss, SquaredLoss {
  static LossFunction of(Loss kind, double tau) {
    return switch (kind) {
      case CHECK -> new CheckLoss(tau);
      case SQUARED -> new SquaredLoss();
    };
  }

  Loss kind();

  /** The quantile level, or 1/2 for the mean. */
  double tau();

  /** min(tau, 1 - tau): the share of the rows on the thinner side of the curve. */
  default double tail() {
    return Numbers.tail(tau());
  }

  /** Whether the fit is linear in y, so that normal approximations of it are exact. */
  boolean isQuadratic();

  double of(double residual);

  /** Replaces each residual by its loss, in a loop that the compiler turns into vector code. */
  void replaceByLosses(double[] residuals);

  /** of(y - from) - of(y - to), without the rounding errors of a far y. */
  double gain(double y, double from, double to);

  /** The derivative of the loss. */
  double score(double residual);

  /** The largest |score|, which bounds how fast the loss changes as a fit moves. */
  double largestScore();

  /**
   * The second derivative of the expected loss, and the variance of the score, at noise scale 1.
   */
  double curvature();

  /**
   * The noise scale s, by which the paper's statistic is divided: tau (1 - tau) times the sparsity
   * for a quantile, and the variance for the mean.
   *
   * @param sparsity 1 / density of the noise at its tau-quantile
   */
  double noiseScale(double sparsity, double variance);

  /** The factor that brings noise with this sparsity and variance to noise scale 1. */
  double standardising(double sparsity, double variance);

  /** The variance that one row adds to an estimate, where the noise has this scale. */
  double rowVariance(double noiseScale);

  /** A row's relative influence on a fit, given its {@link #rowVariance}. */
  double influence(double rowVariance);

  /** The noise whose log-likelihood is this loss. */
  Noise likelihoodNoise();

  LocalSolver solver();

  /** Replaces a guess by the coefficients that minimise this loss. */
  void minimise(LinearProblem problem, double[] coefficients);
}
