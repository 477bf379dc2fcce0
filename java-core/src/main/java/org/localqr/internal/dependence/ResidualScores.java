package org.localqr.internal.dependence;

import java.util.Arrays;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.numeric.Numbers;

/** Residuals, in units of their spread, made fit to estimate a correlation from. */
public final class ResidualScores {
  /** Residuals are winsorised at this many mean absolute residuals. */
  private static final double CLIP = 2.5;

  /** median |e| / mean |e| for normal noise. */
  public static final double MEDIAN_SIZE = 0.845;

  /** This many values are enough for a quantile of them. */
  private static final int PROBES = 20_001;

  private ResidualScores() {}

  /** The block of each row, with blocks long enough to hold the dependence of some residuals. */
  public static int[] blocksOf(ClusterTimeIndex clusterTime, double[] residuals) {
    Timeline timeline = new Timeline(clusterTime, 1);
    int scale = new BlockCorrelation(timeline, 1, clipped(residuals)).designEffect().scale();
    return timeline.blocks(scale).ofRows();
  }

  /**
   * The same with longer blocks, for a variance that is their plain sum of squares, and so lacks
   * the pairs that they cut apart.
   */
  public static int[] longBlocksOf(ClusterTimeIndex clusterTime, double[] residuals) {
    Timeline timeline = new Timeline(clusterTime, 1);
    int scale = new BlockCorrelation(timeline, 1, clipped(residuals)).designEffect().scale();
    return timeline.blocks(timeline.isTop(scale) ? scale : scale + 1).ofRows();
  }

  /** An even selection of the values. */
  public static double[] probes(double[] values) {
    return Numbers.evenlyAmong(values, Math.min(values.length, PROBES));
  }

  /** A robust estimate of the mean absolute residual. */
  public static double typicalSize(double[] residuals) {
    return Numbers.median(Arrays.stream(probes(residuals)).map(Math::abs).toArray()) / MEDIAN_SIZE;
  }

  /** Winsorised, so that no row decides a correlation. */
  public static double[] clipped(double[] residuals) {
    double most = CLIP * Math.max(1, typicalSize(residuals));
    return Numbers.tabulate(residuals.length, row -> Numbers.clamp(residuals[row], -most, most));
  }
}
