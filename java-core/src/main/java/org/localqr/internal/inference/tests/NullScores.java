package org.localqr.internal.inference.tests;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Bofinger;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;

/** The scores of the rows under a null hypothesis: for a quantile, the signs of their residuals. */
final class NullScores {
  /** Levels are compared by a line and a parabola in their normal scores: a spread, and a skew. */
  private static final int SHAPES = 2;

  /**
   * A sign changes gradually within this many spreads of a level. Else rows that lie exactly on a
   * line would all follow the least error in it.
   */
  private static final double CORNER = 0.15;

  /** And within this share of the interquartile range of y, where there is no noise. */
  private static final double ROUNDING = 1e-6;

  private final double rounding;
  private final double[] y;
  private final double[] weights;
  private final double[] spreads;
  private final double[] gains;

  /**
   * Counts are spread over their steps, so that a level that passes one changes few signs (Machado
   * and Santos Silva 2005).
   */
  NullScores(double[] y, double[] weights, double[] spreads, double[] gains, PointMasses masses) {
    this.y =
        Numbers.tabulate(
            y.length, row -> y[row] + masses.step(y[row]) * (Numbers.scattered(row) - 0.5));
    double[] probes = Numbers.sorted(ResidualScores.probes(y));
    rounding = ROUNDING * (Numbers.quantile(probes, 0.75) - Numbers.quantile(probes, 0.25));
    this.weights = weights;
    this.spreads = spreads;
    this.gains = gains;
  }

  private NullScores(NullScores other, double[] weights) {
    this.weights = weights;
    y = other.y;
    rounding = other.rounding;
    spreads = other.spreads;
    gains = other.gains;
  }

  NullScores with(double[] otherWeights) {
    return new NullScores(this, otherWeights);
  }

  /** A level, moved by a constant of the link until the share tau lies below it. */
  double[] centred(double tau, double[] level) {
    double cut =
        ranked(Numbers.tabulate(y.length, row -> (y[row] - level[row]) / gains[row])).quantile(tau);
    return Numbers.tabulate(y.length, row -> level[row] + cut * gains[row]);
  }

  double[] residuals(double[] level) {
    return Numbers.tabulate(y.length, row -> (y[row] - level[row]) / spreads[row]);
  }

  private WeightedValues ranked(double[] residuals) {
    WeightedValues ranked = new WeightedValues();
    IntStream.range(0, y.length).forEach(row -> ranked.add(row, residuals[row], weights[row]));
    return ranked;
  }

  /**
   * The level is first moved until the scores sum to 0. Rows that then lie near it share what is
   * left, as rank scores do.
   */
  ScoreTest.Scores of(LossFunction loss, double[] level) {
    double total = Numbers.sum(weights);
    if (loss.isQuadratic()) {
      double[] errors = Numbers.tabulate(y.length, row -> y[row] - level[row]);
      double mean = Numbers.dot(weights, errors) / total;
      return new ScoreTest.Scores(
          Arrays.stream(errors).map(error -> error - mean).toArray(), loss.tail(), false);
    }
    // By a constant of the link, as a multiple of the spread would give it the shape of that.
    double[] residuals = Numbers.tabulate(y.length, row -> (y[row] - level[row]) / gains[row]);
    double cut = ranked(residuals).quantile(loss.tau());
    double[] sides =
        Numbers.tabulate(
            y.length,
            row ->
                Numbers.clamp(
                    (residuals[row] - cut) * gains[row] / Math.max(CORNER * spreads[row], rounding),
                    -1,
                    1));
    double[] near = Arrays.stream(sides).map(side -> 1 - Math.abs(side)).toArray();
    double[] scores = Arrays.stream(sides).map(side -> loss.tau() + (side - 1) / 2).toArray();
    Numbers.addMultiple(scores, -Numbers.dot(weights, scores) / Numbers.dot(weights, near), near);
    return new ScoreTest.Scores(scores, loss.tail(), true);
  }

  /**
   * Contrasts between the scores of several levels. Each is divided by its density, so that an
   * error which the levels share cancels.
   */
  List<ScoreTest.Scores> between(double[] taus, double[][] levels) {
    double[][] steps = new double[taus.length][];
    for (int k = 0; k < taus.length; k++) {
      double sparsity = sparsity(taus[k], residuals(levels[k]));
      steps[k] =
          Arrays.stream(of(new CheckLoss(taus[k]), levels[k]).values())
              .map(score -> score * sparsity)
              .toArray();
    }
    double[] z = Arrays.stream(taus).map(Numbers::normalQuantile).toArray();
    double tail = Arrays.stream(taus).map(Numbers::tail).average().orElseThrow();
    List<double[]> polynomials = new ArrayList<>(List.of(Numbers.filled(z.length, 1)));
    List<ScoreTest.Scores> contrasts = new ArrayList<>();
    for (int degree = 1; degree <= Math.min(SHAPES, z.length - 1); degree++) {
      double[] last = polynomials.get(degree - 1);
      double[] next = Numbers.tabulate(z.length, k -> z[k] * last[k]);
      polynomials.forEach(
          lower ->
              Numbers.addMultiple(
                  next, -Numbers.dot(next, lower) / Numbers.dot(lower, lower), lower));
      polynomials.add(next);
      double[] contrast = new double[y.length];
      IntStream.range(0, z.length).forEach(k -> Numbers.addMultiple(contrast, next[k], steps[k]));
      contrasts.add(new ScoreTest.Scores(contrast, tail, true));
    }
    return contrasts;
  }

  private double sparsity(double tau, double[] residuals) {
    double[] corners = corners(tau, residuals);
    return (corners[1] - corners[0]) / corners[2];
  }

  /** The residuals on each side of a level, and the share of the rows between them. */
  private double[] corners(double tau, double[] residuals) {
    double reach = Bofinger.reach(Numbers.sum(weights));
    double low = Numbers.normalProbability(Numbers.normalQuantile(tau) - reach);
    double high = Numbers.normalProbability(Numbers.normalQuantile(tau) + reach);
    WeightedValues ranked = ranked(residuals);
    return new double[] {ranked.quantile(low), ranked.quantile(high), high - low};
  }

  /**
   * Each row's Newton step from a level, in spreads. The corner of the check loss is rounded, which
   * lowers their variance.
   */
  double[] steps(LossFunction loss, double[] level) {
    double[] residuals = residuals(level);
    double[] corners =
        loss.isQuadratic()
            ? new double[] {-Double.MAX_VALUE, Double.MAX_VALUE, 1}
            : corners(loss.tau(), residuals);
    double[] steps =
        Arrays.stream(residuals)
            .map(residual -> Numbers.clamp(residual, corners[0], corners[1]) / corners[2])
            .toArray();
    double mean = Numbers.dot(weights, steps) / Numbers.sum(weights);
    return Arrays.stream(steps).map(step -> step - mean).toArray();
  }
}
