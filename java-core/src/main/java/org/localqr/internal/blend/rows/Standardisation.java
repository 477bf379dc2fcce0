package org.localqr.internal.blend.rows;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The scale on which the blend sees y: (y - origin) / unit. The unit is robust and a power of two,
 * so that outliers cost the other rows no digits, and a value of y comes back exactly.
 *
 * @param lowest with {@code highest}, the limits of every curve
 */
public record Standardisation(double origin, double unit, double lowest, double highest) {
  /** A difference below this share of the unit is rounding, and no noise. */
  public static final double NEGLIGIBLE = 1e-8;

  /** A curve may pass the extremes of some rows by this share of the distance between them. */
  public static final double REACH = 0.19;

  /** The origin and the unit need only be roughly right, so they come from this many rows. */
  private static final int PROBES = 1001;

  /** The origin is a multiple of this many units, so it is 0 unless y has a large offset. */
  private static final double ORIGIN_STEP = 64;

  /** Rows further out are moved in to this many units, where their squares are still finite. */
  private static final double FURTHEST = 1e60;

  public static Standardisation of(SortedRows rows, int copies) {
    double[] y = rows.y();
    int count = Math.min(y.length, PROBES);
    double[] probes = Numbers.sorted(Numbers.evenlyAmong(y, count));
    double middle = probes[count / 2];
    double[] distances =
        Arrays.stream(probes).map(v -> Math.abs(v - middle)).filter(d -> d > 0).sorted().toArray();
    DoubleSummaryStatistics range = Arrays.stream(y).summaryStatistics();
    double extent =
        distances.length > 0 ? distances[distances.length / 4] : range.getMax() - range.getMin();
    double size = extent > 0 ? extent : Math.abs(middle);
    double unit = size > 0 ? Math.scalb(1.0, Math.getExponent(size)) : 1;
    double origin = middle - Math.IEEEremainder(middle, ORIGIN_STEP * unit);
    double[] piles = PointMasses.piles(rows, copies);
    double reach = REACH * range.getMax() - REACH * range.getMin();
    return new Standardisation(
        origin,
        unit,
        Math.max(piles[0], below(range.getMin(), reach)),
        Math.min(piles[1], 0 - below(-range.getMax(), reach)));
  }

  /** A y that is never negative keeps its sign, and a positive one stays fit for a logarithm. */
  private static double below(double least, double reach) {
    return Math.max(least - reach, least >= 0 ? least / 2 : -Double.MAX_VALUE);
  }

  public SortedRows standardised(SortedRows sample, Job job) {
    double[] y = new double[sample.size()];
    job.forRows(
        y.length,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            y[row] = Numbers.clamp((sample.y()[row] - origin) / unit, -FURTHEST, FURTHEST);
          }
        });
    return sample.withY(y);
  }

  /** A value in the units of the data, within the limits. */
  public double restored(double value) {
    return Numbers.clamp(origin + unit * value, lowest, highest);
  }
}
