package org.localqr.internal.distribution;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * What the {@link ConditionalDistribution}s of all points share. Its nodes are the {@link Anchors}
 * and the fitted levels in one order. Between and beyond them, quantiles are spaced as in the
 * {@link BaselineQuantiles}.
 */
public final class DistributionLayout {
  /**
   * An anchor is left out if a fitted level lies within this share of the way to the next anchor,
   * as the two would only disagree by noise.
   */
  private static final double NEAR = 0.4;

  /** Levels this close differ only by rounding. */
  private static final double SAME = 1e-13;

  /**
   * Anchors stay this share of the tail's scale apart: far above rounding, and far below any error.
   */
  private static final double LEAST_GAP = 1e-6;

  /**
   * A level, placed once for all points.
   *
   * @param node the last node at or below it, or -1
   * @param share of the way to the next node; beyond the nodes, the height past the nearest
   */
  public record Level(int node, double share) {}

  /** Either an anchor or a fitted level, by its number; the other is -1. */
  private record Node(double level, int anchor, int fitted) {}

  final Anchors anchors;

  /** For each node: its level, its height in the baseline, and its number as in {@link Node}. */
  final double[] levels;

  final double[] heights;
  final int[] anchorOf;
  final int[] fittedOf;
  final int[] fittedNodes;

  /**
   * For each anchor's node, its share of the way between the fitted or outermost ones around it.
   */
  final double[] sharesOfGap;

  final double[] anchorHeights;

  /** For each anchor, the node at or below its level, but never the last. */
  final int[] nodeNear;

  /** For each node, the nearest fitted one at or below it and at or above it, or -1. */
  final int[] fittedBelow;

  final int[] fittedAbove;

  /** For each node, where it lies among the anchors alone. */
  final Level[] amongAnchors;

  final boolean hasConvexity;

  /** The least distance between two anchors, and the range that they are kept in. */
  final double anchorGap;

  final double[] anchorRange;

  public final double lowest;
  public final double highest;

  /**
   * Places the nodes.
   *
   * @param fitted levels that the distribution passes through, whose curves must not cross
   * @param bounds the lowest and the highest possible y
   */
  public DistributionLayout(
      Anchors anchors, double[] fitted, double[] bounds, boolean hasConvexity) {
    this.anchors = anchors;
    this.hasConvexity = hasConvexity;
    // Convex anchors are in order already, and a cut would undo their shape.
    anchorGap = hasConvexity ? 0 : LEAST_GAP * anchors.curves().leastScale();
    anchorRange =
        hasConvexity
            ? new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY}
            : anchors.range();
    lowest = Math.max(bounds[0], anchors.masses().floor());
    highest = Math.min(bounds[1], anchors.masses().ceiling());
    Node[] nodes = nodes(anchors.levels(), fitted);
    int count = nodes.length;
    levels = Arrays.stream(nodes).mapToDouble(Node::level).toArray();
    heights = Arrays.stream(levels).map(this::heightOf).toArray();
    anchorOf = Arrays.stream(nodes).mapToInt(Node::anchor).toArray();
    fittedOf = Arrays.stream(nodes).mapToInt(Node::fitted).toArray();
    fittedNodes = IntStream.range(0, count).filter(node -> fittedOf[node] >= 0).toArray();
    anchorHeights = Arrays.stream(anchors.levels()).map(this::heightOf).toArray();
    amongAnchors =
        Arrays.stream(heights)
            .mapToObj(height -> placed(anchorHeights, height))
            .toArray(Level[]::new);
    nodeNear =
        Arrays.stream(anchorHeights)
            .mapToInt(height -> Math.min(placed(heights, height).node(), count - 2))
            .map(node -> Math.max(node, 0))
            .toArray();
    fittedBelow = new int[count];
    fittedAbove = new int[count];
    for (int i = 0, j = count - 1; j >= 0; i++, j--) {
      fittedBelow[i] = fittedOf[i] >= 0 ? i : i > 0 ? fittedBelow[i - 1] : -1;
      fittedAbove[j] = fittedOf[j] >= 0 ? j : i > 0 ? fittedAbove[j + 1] : -1;
    }
    sharesOfGap =
        Numbers.tabulate(
            count,
            node -> {
              double from = heights[Math.max(0, fittedBelow[node])];
              double to = heights[fittedAbove[node] < 0 ? count - 1 : fittedAbove[node]];
              return to > from ? (heights[node] - from) / (to - from) : 0;
            });
  }

  private static Node[] nodes(double[] levels, double[] fitted) {
    List<Node> nodes = new ArrayList<>();
    IntStream.range(0, fitted.length).forEach(j -> nodes.add(new Node(fitted[j], -1, j)));
    double[] scores = Arrays.stream(fitted).map(Numbers::normalQuantile).toArray();
    double[] own = Arrays.stream(levels).map(Numbers::normalQuantile).toArray();
    for (int k = 0; k < levels.length; k++) {
      double score = own[k];
      // The outermost anchors keep the levels within them in the range of y.
      double reach =
          k == 0 || k == levels.length - 1
              ? 1e-9
              : NEAR * Math.min(score - own[k - 1], own[k + 1] - score);
      if (Arrays.stream(scores).noneMatch(other -> Math.abs(other - score) < reach)) {
        nodes.add(new Node(levels[k], k, -1));
      }
    }
    return nodes.stream().sorted(Comparator.comparingDouble(Node::level)).toArray(Node[]::new);
  }

  double heightOf(double level) {
    return anchors.baseline().heightAt(BaselineQuantiles.logit(level));
  }

  private static Level placed(double[] heights, double height) {
    int node = Numbers.firstAbove(heights, height) - 1;
    double past = height - heights[Math.max(0, node)];
    return new Level(
        node,
        node < 0 || node == heights.length - 1 ? past : past / (heights[node + 1] - heights[node]));
  }

  /** The number of a level among some others, or -1. */
  public static int among(double[] fitted, double tau) {
    return IntStream.range(0, fitted.length)
        .filter(j -> Math.abs(fitted[j] - tau) < SAME)
        .findFirst()
        .orElse(-1);
  }

  public Level atLogit(double logit) {
    return placed(heights, anchors.baseline().heightAt(logit));
  }

  public Level at(double tau) {
    int node = among(levels, tau);
    return node >= 0 ? new Level(node, 0) : atLogit(BaselineQuantiles.logit(tau));
  }

  public Anchors anchors() {
    return anchors;
  }
}
