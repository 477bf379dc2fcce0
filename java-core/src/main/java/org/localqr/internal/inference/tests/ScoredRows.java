package org.localqr.internal.inference.tests;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;

/** The rows of a model, with all that its tests and the sizes of its breaks need. */
public final class ScoredRows {
  /**
   * A spread counts as at least this share of the median one, so that rows without noise do not
   * decide.
   */
  private static final double LEAST_SPREAD = 0.05;

  final double[][] x;
  final double[] y;
  final double[] weights;
  final double[] spreads;
  final FittedEffects effects;
  final List<LossFunction> losses;
  final PointMasses masses;
  final NullScores scores;

  /** The block of each row, or null if they are independent. */
  final int @Nullable [] blocks;

  /** The sample must be in an order that does not depend on the one given. */
  public ScoredRows(
      double[][] x,
      SortedRows sample,
      PointMasses masses,
      FittedEffects effects,
      List<LossFunction> losses) {
    this.x = x;
    this.effects = effects;
    this.losses = losses;
    this.masses = masses.forShape(losses.get(0).isQuadratic());
    y = sample.y();
    weights = Numbers.tabulate(y.length, sample::weight);
    double[] given = effects.spreads();
    double least = Math.max(LEAST_SPREAD * Numbers.median(given), Double.MIN_NORMAL);
    spreads = Arrays.stream(given).map(spread -> Math.max(spread, least)).toArray();
    scores = new NullScores(y, weights, spreads, effects.gains(), this.masses);
    ClusterTimeIndex clusterTime = sample.clusterTime();
    blocks =
        clusterTime == null
            ? null
            : ResidualScores.longBlocksOf(
                clusterTime, standardised(scores.residuals(effects.level(losses.size() / 2))));
  }

  private static double[] standardised(double[] residuals) {
    double median = Numbers.median(residuals);
    double[] centred = Arrays.stream(residuals).map(residual -> residual - median).toArray();
    double size = Math.max(ResidualScores.typicalSize(centred), Double.MIN_NORMAL);
    return Arrays.stream(centred).map(residual -> residual / size).toArray();
  }
}
