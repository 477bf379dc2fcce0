package org.localqr.internal.blend.windows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.localqr.Kernel;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.numeric.Numbers;

/**
 * Overlapping windows at every scale, none crossing a jump. Windows are measured in bins, so they
 * hold equally many on any design, as nearest-neighbour windows do. Each has a parent: the nearest
 * window of the next scale.
 */
final class LineWindows implements WindowTree {

  /**
   * The widest window's half-width is about this many times the width of its piece, so it weighs
   * the rows evenly.
   */
  private static final double WIDEST = 1.5;

  /** Noise rarely reaches this multiple of the critical values. */
  private static final double PRUNING_FACTOR = 2;

  /**
   * A window on the bins from {@code from} up to {@code to}.
   *
   * @param center the centre, as a bin index
   * @param halfWidth the half-width, in bins
   * @param perBin the width of a bin, in bandwidths of the kernel
   * @param left the place where the window starts, as {@code right} is where it ends; beyond its
   *     piece, the design is mirrored
   * @param parent the index of the parent, or -1
   */
  record Node(
      int scale,
      int from,
      int to,
      double center,
      double halfWidth,
      double perBin,
      double left,
      double right,
      double perWidth,
      double widthInX,
      int parent) {

    /** Where its bins start among some ascending ones. */
    int firstAmong(int[] bins) {
      // Often every bin is among them.
      if (from < bins.length && bins[from] == from) {
        return from;
      }
      int found = Arrays.binarySearch(bins, from);
      return found < 0 ? -found - 1 : found;
    }

    /**
     * The window's weight in the average at x: a biweight, which falls smoothly to 0 at both edges.
     */
    double taper(double x) {
      return Numbers.square((x - left) * perWidth * ((right - x) * perWidth)) + 1e-12;
    }
  }

  final LineBins bins;

  /** Parents come before their children. */
  final Node[] nodes;

  private final Kernel kernel;

  private final double spacing;
  private final double smoothness;

  LineWindows(
      LineBins bins,
      int[] pieces,
      double smallestRows,
      double spacing,
      Kernel kernel,
      double smoothness) {
    this.smoothness = smoothness;
    this.spacing = spacing;
    this.bins = bins;
    this.kernel = kernel;
    List<Node> laid = new ArrayList<>();
    for (int piece = 0; piece + 1 < pieces.length; piece++) {
      int from = pieces[piece];
      int to = pieces[piece + 1];
      double rowsPerBin = (double) bins.rows(from, to) / (to - from);
      addPiece(from, to, Math.max(1, Math.min(smallestRows / rowsPerBin, to - from) / 2), laid);
    }
    nodes = laid.toArray(new Node[0]);
  }

  private void addPiece(int from, int to, double smallest, List<Node> laid) {
    int span = to - 1 - from;
    int top =
        Math.max(0, (int) Math.round(Math.log(WIDEST * span / smallest + 1e-9) / Math.log(GROWTH)));
    int parentsStart = -1;
    int parentGaps = 0;
    for (int scale = top; scale >= 0; scale--) {
      double halfWidth = Math.max(smallest * Math.pow(GROWTH, scale), scale == top ? span : 0);
      int gaps = scale == top ? 0 : Math.min(span, (int) Math.ceil(span / (spacing * halfWidth)));
      int start = laid.size();
      for (int i = 0; i <= gaps; i++) {
        double place = gaps == 0 ? 0.5 : (double) i / gaps;
        double center = from + place * span;
        double left = position(bins.places, center - halfWidth, from, to);
        double right = position(bins.places, center + halfWidth, from, to);
        laid.add(
            new Node(
                scale,
                Math.max(from, (int) Math.floor(center - halfWidth + 1e-6) + 1),
                Math.min(to, (int) Math.ceil(center + halfWidth - 1e-6)),
                center,
                halfWidth,
                Kernels.effectiveRadius(kernel) / halfWidth,
                left,
                right,
                1 / (right - left),
                position(bins.x, center + halfWidth, from, to)
                    - position(bins.x, center - halfWidth, from, to),
                scale == top ? -1 : parentsStart + (int) Math.round(place * parentGaps)));
      }
      parentsStart = start;
      parentGaps = gaps;
    }
  }

  private double position(double[] x, double index, int from, int to) {
    int last = to - 1;
    if (last == from) {
      double step = (x[x.length - 1] - x[0]) / x.length;
      return x[from] + (index - from) * (step + 4 * Math.ulp(x[from]) + 1e-150);
    } else if (index < from) {
      return 2 * x[from] - position(x, 2 * from - index, from, to);
    } else if (index > last) {
      return index > 2 * last - from
          ? x[last] + (x[last] - x[from]) * (index - last) / (last - from)
          : 2 * x[last] - position(x, 2 * last - index, from, to);
    }
    int below = Math.min((int) index, last - 1);
    return x[below] + (index - below) * (x[below + 1] - x[below]);
  }

  /** The kernel weight of a bin in a window's fit. */
  double weight(Node node, int bin) {
    return Kernels.weight(kernel, (bin - node.center) * node.perBin);
  }

  /** The origin of the variable that maps a window's bins onto -1 to 1. */
  double origin(Node node) {
    return bins.places[node.from] + (bins.places[node.to - 1] - bins.places[node.from]) / 2;
  }

  double scale(Node node) {
    double half = (bins.places[node.to - 1] - bins.places[node.from]) / 2;
    return half > 0 ? half : (node.right - node.left) / 2;
  }

  /** The smallest window whose centre is nearest to a bin, among those that hold it. */
  @Override
  public int leafNear(int bin) {
    int best = 0;
    double nearest = Double.POSITIVE_INFINITY;
    for (int index = 0; index < nodes.length; index++) {
      Node node = nodes[index];
      if (node.scale == 0
          && node.from <= bin
          && bin < node.to
          && Math.abs(node.center - bin) < nearest) {
        nearest = Math.abs(node.center - bin);
        best = index;
      }
    }
    return best;
  }

  @Override
  public LineBins bins() {
    return bins;
  }

  @Override
  public int size() {
    return nodes.length;
  }

  @Override
  public int parent(int node) {
    return nodes[node].parent;
  }

  @Override
  public boolean isLeaf(int node) {
    return nodes[node].scale == 0;
  }

  @Override
  public int rows(int node) {
    return bins.rows(nodes[node].from, nodes[node].to);
  }

  @Override
  public double halfShare(int node) {
    return nodes[node].halfWidth / bins.size();
  }

  @Override
  public int terms(int degree) {
    return degree + 1;
  }

  @Override
  public double bandwidth(int node) {
    return nodes[node].widthInX / 2 / Kernels.effectiveRadius(kernel);
  }

  @Override
  public Fitter leastSquares(BinnedResponses responses, int degree) {
    return new LineSquares(this, responses);
  }

  @Override
  public void forEachBin(int index, TaperVisitor visitor) {
    Node node = nodes[index];
    for (int bin = node.from; bin < node.to; bin++) {
      visitor.visit(bin, node.taper(bins.places[bin]));
    }
  }

  @Override
  public void features(int index, int bin, double[] terms) {
    double t = (bins.places[bin] - origin(nodes[index])) / scale(nodes[index]);
    for (int m = 0; m < terms.length; m++) {
      terms[m] = m == 0 ? 1 : t * terms[m - 1];
    }
  }

  @Override
  public void forEachWeight(int index, TaperVisitor visitor) {
    Node node = nodes[index];
    for (int bin = node.from; bin < node.to; bin++) {
      visitor.visit(bin, weight(node, bin));
    }
  }

  @Override
  public Fitter quantiles(QuantileProblem problem) {
    return new LineCoreset(this, problem);
  }

  @Override
  public double pruningFactor() {
    return PRUNING_FACTOR;
  }

  @Override
  public double widening() {
    return Math.log(smoothness) / Math.log(GROWTH);
  }
}
