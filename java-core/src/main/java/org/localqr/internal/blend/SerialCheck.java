package org.localqr.internal.blend;

import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.dependence.Dependence;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.rows.EffectiveRows;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Whether rows that were fitted as independent are plainly correlated along x. The fit's own
 * residuals cannot tell, as it follows such noise. Two other signs must agree: a row is more like
 * its neighbours than like rows a little further off, and a cautious fit leaves correlated
 * residuals. Jumps alone give the first, and fast waves the second.
 */
public final class SerialCheck {
  /**
   * Each of the two signs must reach this z-score, so that independent rows are almost never
   * flagged.
   */
  private static final double EVIDENCE = 3;

  /** Neighbours are compared with the rows this many places away. */
  private static final int LAG = 3;

  /**
   * If the neighbours are nearer more often than this, y is a smooth curve with hardly any noise.
   */
  private static final double SMOOTH_SHARE = 0.88;

  /** Several series on the same x are plainly dependent past this design effect. */
  private static final double LARGE_DESIGN_EFFECT = 1.5;

  private SerialCheck() {}

  public static boolean isCorrelated(SortedRows sample, Job job) {
    if (EffectiveRows.panelDesignEffect(sample) > LARGE_DESIGN_EFFECT) {
      return true;
    }
    if (!isAlikeNearby(sample)) {
      return false;
    }
    ClusterTimeIndex alongX = new ClusterTimeIndex(new double[sample.size()], sample.x());
    SortedRows counted =
        EffectiveRows.of(new SortedRows(sample.x(), sample.y(), sample.weights(), alongX), 1, job);
    SortedRows rows = Standardisation.of(counted, 1).standardised(counted, job);
    Dependence dependence = new Dependence(LineBins.about(Blend.BINS, rows, new double[0], 1, job));
    return dependence.evidence(
            Pilot.firstResiduals(dependence.cautious(), Smoothing.of(Kernel.EPANECHNIKOV), job))
        > EVIDENCE;
  }

  private static boolean isAlikeNearby(SortedRows sample) {
    double[] signs =
        IntStream.range(LAG, sample.size() - LAG)
            .mapToDouble(row -> Math.signum(sample.offLine(row, LAG) - sample.offLine(row, 1)))
            .filter(sign -> Math.abs(sign) == 1)
            .toArray();
    double lead = Numbers.sum(signs);
    return lead > EVIDENCE * Math.sqrt(signs.length)
        && lead < (2 * SMOOTH_SHARE - 1) * signs.length;
  }
}
