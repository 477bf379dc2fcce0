package org.localqr.internal.distribution;

import org.localqr.internal.numeric.Numbers;

/**
 * Estimates the share of an atom of y at a floor or a ceiling. The latent density has a corner
 * where the atom's interval ends, so interpolating across it would misplace that end. But the atom
 * is spread evenly over its interval, so the anchors within it tell its share. They are then moved
 * to where the interpolation gives that share.
 */
final class BoundaryAtoms {
  /** The end of the mass stays this share of a gap away from the anchors around it. */
  private static final double MARGIN = 0.01;

  private BoundaryAtoms() {}

  /** Changes the values of the anchors at one point. */
  static void settle(double[] anchors, DistributionLayout layout) {
    PointMasses masses = layout.anchors.masses();
    if (Double.isFinite(masses.floor())) {
      settle(anchors, layout, 1, masses.below(masses.floor()), masses.upTo(masses.floor()));
    }
    if (Double.isFinite(masses.ceiling())) {
      settle(anchors, layout, -1, masses.upTo(masses.ceiling()), masses.below(masses.ceiling()));
    }
  }

  /**
   * The mass reaches from its outer end to its inner one, which is in the direction of the sign.
   */
  private static void settle(
      double[] anchors, DistributionLayout layout, int sign, double outer, double inner) {
    double[] levels = layout.anchors.levels();
    int first = sign > 0 ? 0 : levels.length - 1;
    int end = levels.length - 1 - first;
    double shares = 0;
    double depths = 0;
    int next = first + sign;
    for (; next != end && sign * (inner - anchors[next]) > 0; next += sign) {
      shares += sign > 0 ? levels[next] : 1 - levels[next];
      depths += (anchors[next] - outer) / (inner - outer);
    }
    if (!(depths > 0) || sign * (anchors[next] - inner) <= 0) {
      return;
    }
    double share = Numbers.clamp(shares / depths, 1e-12, 1 - 1e-12);
    double[] heights = layout.anchorHeights;
    double along =
        Numbers.clamp(
            (layout.heightOf(sign > 0 ? share : 1 - share) - heights[next - sign])
                / (heights[next] - heights[next - sign]),
            MARGIN,
            1 - MARGIN);
    double move = inner - (anchors[next] - inner) * along / (1 - along) - anchors[next - sign];
    for (int k = first; k != next; k += sign) {
      anchors[k] += move;
    }
  }
}
