package org.localqr.internal.blend.pilot;

import org.localqr.internal.blend.bins.LineBins;

/**
 * A few neighbouring rows that lie far from those on both sides are an accident, such as a burst of
 * missing-value codes, and no feature of the curve. Rare bursts are gone by now, but frequent ones
 * are part of the law of y, and only the pilot may ignore them.
 */
final class OutlyingClusters {
  /** An island holds at most this many rows, and at most this share of the rows or of the line. */
  private static final int MOST_ROWS = 16;

  private static final double LARGEST_SHARE = 0.01;

  /** Its shores are cliffs of at least this share of its height, unlike those of a narrow peak. */
  private static final double CLIFF = 0.5;

  private OutlyingClusters() {}

  /** Replaces each island in a running median by a bridge between its neighbours. */
  static void bridge(LineBins bins, double[] medians, double[] spread) {

    for (int from = 1; from < medians.length; from++) {
      double far = InitialCurve.FAR * spread[from];
      for (int to = from + 1; to < medians.length && isSmall(bins, from, to); to++) {
        if (Math.abs(medians[to - 1] - medians[from - 1]) <= far) {
          break;
        }
        if (isIsland(medians, from, to, far)) {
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
    return bins.rows(from, to) <= MOST_ROWS && share <= LARGEST_SHARE;
  }

  private static boolean isIsland(double[] medians, int from, int to, double far) {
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
}
