package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.rows.OutlierRuns;

/**
 * A few neighbouring rows that lie far from those on both sides are an accident, such as a run of
 * missing-value codes, and no feature of the curve. {@link OutlierRuns} has reduced each rare run
 * to one row. Frequent ones belong to the distribution of y, and only the pilot may ignore them.
 */
final class OutlyingClusters {
  /**
   * Its nearest median is at least this share as far out as its furthest, unlike those of a narrow
   * peak.
   */
  private static final double CLIFF = 0.5;

  private OutlyingClusters() {}

  /** Replaces each such cluster in a running median by the values beside it. */
  static void bridge(LineBins bins, double[] medians, double[] spread) {

    for (int from = 1; from < medians.length; from++) {
      double far = InitialCurve.FAR * spread[from];
      for (int to = from + 1; to < medians.length && isSmall(bins, from, to); to++) {
        if (Math.abs(medians[to - 1] - medians[from - 1]) <= far) {
          break;
        }
        if (isOutlying(medians, from, to, far) && !isGiven(bins, from, to)) {
          for (int bin = from; bin < to; bin++) {
            medians[bin] = medians[2 * bin < from + to ? from - 1 : to];
          }
        }
      }
    }
  }

  private static boolean isSmall(LineBins bins, int from, int to) {
    double[] places = bins.places;
    double width = (places[to] + places[to - 1] - places[from] - places[from - 1]) / 2;
    double share =
        Math.min(
            width / (places[places.length - 1] - places[0]),
            (double) bins.rows(from, to) / bins.sample.size());
    return bins.rows(from, to) <= OutlierRuns.MOST_ROWS && share <= OutlierRuns.TINY_SHARE;
  }

  private static boolean isOutlying(double[] medians, int from, int to, double far) {
    double low = Math.min(medians[from - 1], medians[to]);
    double high = Math.max(medians[from - 1], medians[to]);
    double nearest = Double.POSITIVE_INFINITY;
    double furthest = 0;
    for (int bin = from; bin < to; bin++) {
      double height = Math.max(low - medians[bin], medians[bin] - high);
      nearest = Math.min(nearest, height);
      furthest = Math.max(furthest, height);
    }
    return nearest > Math.max(far, CLIFF * furthest);
  }

  private static boolean isGiven(LineBins bins, int from, int to) {
    return Arrays.stream(bins.givenPieces()).anyMatch(cut -> cut >= from && cut <= to);
  }
}
