package org.localqr.internal.blend.bins;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/** A {@link Warp} of each predictor, and the lattice that suits it. */
final class SpaceWarp {
  /** A warp looks at no more quantiles than this, as that of a line looks at its bins. */
  private static final int QUANTILES = 1024;

  /**
   * The lattice lies this share of the way from the quantiles of a predictor to an even grid, so
   * that it is fine where rows are dense and still covers the tails.
   */
  private static final double EVEN_SHARE = 0.2;

  /** The interquartile range of a scaled predictor, doubled as a period doubles its rows. */
  private static final double WIDEST_QUARTILES = 2.7;

  private final double[][] quantiles;
  private final Warp[] warps;

  SpaceWarp(double[][] points) {
    quantiles = new double[points[0].length][];
    warps = new Warp[quantiles.length];
    int count = Math.min(QUANTILES, points.length);
    for (int axis = 0; axis < warps.length; axis++) {
      int column = axis;
      double[] sorted = Numbers.sorted(Numbers.tabulate(points.length, row -> points[row][column]));
      quantiles[axis] = Numbers.tabulate(count, i -> Numbers.spanning(sorted, i, count));
      warps[axis] =
          withSameSpread(Warp.shorteningGaps(Numbers.thinned(quantiles[axis], 0)), sorted);
    }
  }

  /** Balls stay round only if each axis keeps its interquartile range. */
  private static Warp withSameSpread(Warp warp, double[] sorted) {
    double low = Numbers.quantile(sorted, 0.25);
    double high = Numbers.quantile(sorted, 0.75);
    double stretch =
        Math.min(high - low, WIDEST_QUARTILES) / (warp.placeOf(high) - warp.placeOf(low));
    return warp.places() != warp.x() && stretch > 0 && Double.isFinite(stretch)
        ? new Warp(warp.x(), Arrays.stream(warp.places()).map(place -> stretch * place).toArray())
        : warp;
  }

  boolean isIdentity() {
    return Arrays.stream(warps).allMatch(warp -> warp.places() == warp.x());
  }

  double[] placeOf(double[] point) {
    return Numbers.tabulate(point.length, axis -> warps[axis].placeOf(point[axis]));
  }

  /** The ascending positions of a lattice along each axis in turn, before the warp. */
  double[] axes(int side) {
    return Numbers.joined(
        IntStream.range(0, warps.length)
            .mapToObj(axis -> axis(axis, side))
            .toArray(double[][]::new));
  }

  private double[] axis(int axis, int side) {
    Warp warp = warps[axis];
    double[] even = Numbers.grid(warp.places()[0], warp.places()[warp.places().length - 1], side);
    double[] positions = new double[side];
    for (int i = 0; i < side; i++) {
      double dense = warp.placeOf(Numbers.spanning(quantiles[axis], i, side));
      positions[i] = warp.valueAt(dense + EVEN_SHARE * (even[i] - dense));
    }
    return ascending(positions, side);
  }

  /** The same axes after the warp. */
  double[] placesOf(double[] axes) {
    int side = axes.length / warps.length;
    return ascending(Numbers.tabulate(axes.length, i -> warps[i / side].placeOf(axes[i])), side);
  }

  /** Parts the positions on an axis that rounding has joined. */
  private static double[] ascending(double[] positions, int side) {
    for (int i = 1; i < positions.length; i++) {
      if (i % side > 0) {
        positions[i] = Math.max(positions[i], Math.nextUp(positions[i - 1]));
      }
    }
    return positions;
  }
}
