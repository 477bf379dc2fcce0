package org.localqr.internal.distribution;

import org.localqr.internal.distribution.DistributionLayout.Level;
import org.localqr.internal.numeric.Numbers;

/**
 * The distribution of y at one point, as a rising quantile function. It interpolates between the
 * anchors and the fitted levels with fixed weights, so monotone curves stay monotone. Mutable, for
 * reuse by one thread.
 */
public final class ConditionalDistribution {
  /**
   * An anchor keeps at least this share of its usual distance from a fitted level, so that the
   * density stays finite.
   */
  private static final double CLEARANCE = 0.1;

  private final DistributionLayout layout;
  private final PointMasses masses;
  private final double[] heights;
  private final int last;
  private final double[] range;
  private final double clearance;

  /** The anchors, and then the scale of each tail. */
  private final double[] read;

  private final int anchors;

  /** For each fitted node, its latent value and its y. */
  private final double[] latent;

  private final double[] fitted;

  public ConditionalDistribution(DistributionLayout layout) {
    this.layout = layout;
    masses = layout.anchors.masses();
    heights = layout.heights;
    last = heights.length - 1;
    range = layout.anchors.range();
    clearance = layout.hasConvexity ? 0 : CLEARANCE;
    anchors = layout.anchors.levels().length;
    read = new double[anchors + 2];
    latent = new double[heights.length];
    fitted = new double[heights.length];
  }

  /**
   * Moves to a point.
   *
   * @param curves the fitted levels, whose values at the point are at {@code index}
   * @param moves there, too, how far each anchor has gone on beyond the data; or none
   */
  public void moveTo(double[] point, double[][] curves, double[][] moves, int index) {
    layout.anchors.curves().read(point, read);
    LevelOrder.rearrangeStrictly(read, anchors, layout.anchorGap, layout.anchorRange);
    for (int k = 0; k < moves.length; k++) {
      read[k] += moves[k][index];
    }
    if (layout.anchors.locatesAtoms()) {
      BoundaryAtoms.settle(read, layout);
    }
    for (int node : layout.fittedNodes) {
      fitted[node] = curves[layout.fittedOf[node]][index];
      latent[node] =
          masses.isEmpty()
              ? fitted[node]
              : masses.agreeing(amongAnchors(layout.amongAnchors[node]), fitted[node]);
    }
  }

  /** The latent value of a node. An anchor keeps clear of the fitted levels around it. */
  private double node(int node) {
    if (layout.anchorOf[node] < 0) {
      return latent[node];
    }
    double own = read[layout.anchorOf[node]];
    double share = layout.sharesOfGap[node];
    int below = layout.fittedBelow[node];
    int above = layout.fittedAbove[node];
    if (below >= 0 && above >= 0) {
      double room = clearance * (latent[above] - latent[below]);
      return Numbers.clamp(own, latent[below] + share * room, latent[above] - (1 - share) * room);
    }
    if (below >= 0) {
      double room =
          Numbers.clamp(
              range[1] - latent[below], 0, read[anchors + 1] * (heights[last] - heights[below]));
      return Math.max(own, latent[below] + share * clearance * room);
    }
    if (above >= 0) {
      double room =
          Numbers.clamp(latent[above] - range[0], 0, read[anchors] * (heights[above] - heights[0]));
      return Math.min(own, latent[above] - (1 - share) * clearance * room);
    }
    return own;
  }

  /** Where a level would lie if nothing had been fitted. */
  private double amongAnchors(Level level) {
    int node = level.node();
    return latentAt(
        level, anchors - 1, read[Math.max(node, 0)], read[Math.min(node + 1, anchors - 1)]);
  }

  private double latentAt(Level level) {
    int node = level.node();
    return latentAt(level, last, node(Math.max(node, 0)), node(Math.min(node + 1, last)));
  }

  private double latentAt(Level level, int top, double low, double high) {
    if (level.node() < 0 || level.node() == top) {
      return low + read[level.node() < 0 ? anchors : anchors + 1] * level.share();
    }
    return Math.min(high, low + level.share() * (high - low));
  }

  /** A fitted level is returned as it is, even an exact fit that passes a floor. */
  public double quantile(Level level) {
    int node = level.node();
    int below = node < 0 ? -1 : layout.fittedBelow[node];
    if (below >= 0 && below == node && level.share() == 0) {
      return fitted[node];
    }
    int above = node == last ? -1 : layout.fittedAbove[node + 1];
    double value = latentAt(level);
    return Numbers.clamp(
        Numbers.clamp(masses.value(value), layout.lowest, layout.highest),
        below < 0 ? Double.NEGATIVE_INFINITY : fitted[below],
        above < 0 ? Double.POSITIVE_INFINITY : fitted[above]);
  }

  /**
   * A limit of a prediction interval, where no level is fitted. A stretch of its distance from the
   * median could undo a shape, so then the scale of the tail measures it, which has the shape.
   *
   * @param reach the level's height over the median's in the baseline, negative for a lower limit
   */
  public double limit(
      Level level,
      Level median,
      double reach,
      boolean hasShape,
      StudentInterval.Correction student) {
    double plain = latentAt(level);
    double centre = latentAt(median);
    double distance = hasShape ? read[reach < 0 ? anchors : anchors + 1] * reach : plain - centre;
    double own = plain + student.stretch() * distance;
    double normal = centre + Math.signum(reach) * student.halfWidth();
    double value = masses.value(own + student.weight() * (normal - own));
    return Numbers.clamp(value, layout.lowest, layout.highest);
  }

  /** P(Y ≤ y). */
  public double upTo(double y) {
    if (y < layout.lowest || y >= layout.highest || Double.isInfinite(y)) {
      return y >= layout.highest ? 1 : 0;
    }
    if (masses.isEmpty()) {
      return levelOf(y);
    }
    double share = levelOf(masses.upTo(y));
    // A fitted curve may run between two masses, and has its level there too.
    for (int node : layout.fittedNodes) {
      share = fitted[node] <= y ? Math.max(share, layout.levels[node]) : share;
    }
    return share;
  }

  /** P(Y &lt; y). */
  public double below(double y) {
    return y <= layout.lowest ? 0 : y > layout.highest ? 1 : levelOf(masses.below(y));
  }

  private double levelOf(double value) {
    int passed = 0;
    for (int k = 1; k < anchors - 1; k++) {
      // By the sign bit, as no processor could predict this comparison.
      passed += (int) (Double.doubleToRawLongBits(read[k] - value) >>> 63);
    }
    // The anchors alone give a first guess, which is mostly right.
    int i = layout.nodeNear[passed];
    double low = node(i);
    double high = node(i + 1);
    for (; value < low && i > 0; low = node(--i)) {
      high = low;
    }
    for (; value >= high && i + 1 < last; high = node(++i + 1)) {
      low = high;
    }
    double height =
        value < low
            ? heights[0] - (low - value) / read[anchors]
            : value >= high
                ? heights[last] + (value - high) / read[anchors + 1]
                : heights[i] + (value - low) / (high - low) * (heights[i + 1] - heights[i]);
    return layout.anchors.baseline().levelAt(height);
  }
}
