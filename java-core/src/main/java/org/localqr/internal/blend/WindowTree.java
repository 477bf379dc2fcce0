package org.localqr.internal.blend;

import java.util.ArrayList;
import java.util.List;
import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.window.Kernels;

/**
 * Overlapping windows at every scale, none crossing a jump. Windows are measured in cells, so they
 * hold equally many on any design. Each has a parent: the nearest window of the next scale.
 */
final class WindowTree {
  /** The ratio between successive scales. */
  private static final double GROWTH = 1.6;

  /** Windows of one scale lie this share of their half-width apart. */
  private static final double SPACING = 0.75;

  /** The widest window is this many times the width of its piece, so it weighs points evenly. */
  private static final double WIDEST = 1.5;

  /**
   * A window on the cells from {@code from} up to {@code to}.
   *
   * @param center the centre, as a cell index
   * @param halfWidth the half-width, in cells
   * @param left where the window ends in x; beyond its piece, the design is mirrored
   * @param parent the index of the parent, or -1
   */
  record Node(
      int level,
      int from,
      int to,
      double center,
      double halfWidth,
      double left,
      double right,
      double perWidth,
      int parent) {

    /** How much say the window has about the curve at x. It falls smoothly to 0 at both edges. */
    double taper(double x) {
      return Numbers.square((x - left) * perWidth * ((right - x) * perWidth)) + 1e-12;
    }
  }

  final Cells cells;

  /** Parents come before their children. */
  final List<Node> nodes = new ArrayList<>();

  /** Piece p holds the cells from {@code pieces[p]} up to {@code pieces[p + 1]}. */
  final int[] pieces;

  private final Kernel kernel;

  WindowTree(Cells cells, int[] pieces, double smallestRows, Kernel kernel) {
    this.cells = cells;
    this.pieces = pieces;
    this.kernel = kernel;
    for (int piece = 0; piece + 1 < pieces.length; piece++) {
      int from = pieces[piece];
      int to = pieces[piece + 1];
      double rowsPerCell = (double) cells.rows(from, to) / (to - from);
      addPiece(from, to, Math.max(1, Math.min(smallestRows / rowsPerCell, to - from) / 2));
    }
  }

  private void addPiece(int from, int to, double smallest) {
    int span = to - 1 - from;
    int top =
        Math.max(0, (int) Math.round(Math.log(WIDEST * span / smallest + 1e-9) / Math.log(GROWTH)));
    int parentsStart = -1;
    int parentGaps = 0;
    for (int level = top; level >= 0; level--) {
      double halfWidth = Math.max(smallest * Math.pow(GROWTH, level), level == top ? span : 0);
      int gaps = level == top ? 0 : Math.min(span, (int) Math.ceil(span / (SPACING * halfWidth)));
      int start = nodes.size();
      for (int i = 0; i <= gaps; i++) {
        double place = gaps == 0 ? 0.5 : (double) i / gaps;
        double center = from + place * span;
        double left = position(center - halfWidth, from, to);
        double right = position(center + halfWidth, from, to);
        nodes.add(
            new Node(
                level,
                Math.max(from, (int) Math.floor(center - halfWidth + 1e-6) + 1),
                Math.min(to, (int) Math.ceil(center + halfWidth - 1e-6)),
                center,
                halfWidth,
                left,
                right,
                1 / (right - left),
                level == top ? -1 : parentsStart + (int) Math.round(place * parentGaps)));
      }
      parentsStart = start;
      parentGaps = gaps;
    }
  }

  private double position(double index, int from, int to) {
    int last = to - 1;
    double[] x = cells.x;
    if (last == from) {
      return x[from] + (index - from) * (cells.sample.range() / cells.size());
    } else if (index < from) {
      return 2 * x[from] - position(2 * from - index, from, to);
    } else if (index > last) {
      return index > 2 * last - from
          ? x[last] + (x[last] - x[from]) * (index - last) / (last - from)
          : 2 * x[last] - position(2 * last - index, from, to);
    }
    int below = Math.min((int) index, last - 1);
    return x[below] + (index - below) * (x[below + 1] - x[below]);
  }

  /** The kernel weight of a cell in a window's fit. */
  double weight(Node node, int cell) {
    return Kernels.weight(kernel, (cell - node.center) / node.halfWidth * Kernels.body(kernel));
  }

  /** The origin of the variable that maps a window's cells onto -1 to 1. */
  double origin(Node node) {
    return cells.x[node.from] + (cells.x[node.to - 1] - cells.x[node.from]) / 2;
  }

  double scale(Node node) {
    double half = (cells.x[node.to - 1] - cells.x[node.from]) / 2;
    return half > 0 ? half : (node.right - node.left) / 2;
  }

  /** The bandwidth, in the units of x, at which the kernel has the width of a window. */
  double bandwidth(Node node) {
    return (node.right - node.left) / 2 / Kernels.body(kernel);
  }

  /** The smallest window whose centre is nearest to a cell, among those that hold it. */
  int leafNear(int cell) {
    int best = 0;
    double nearest = Double.POSITIVE_INFINITY;
    for (int index = 0; index < nodes.size(); index++) {
      Node node = nodes.get(index);
      if (node.level == 0
          && node.from <= cell
          && cell < node.to
          && Math.abs(node.center - cell) < nearest) {
        nearest = Math.abs(node.center - cell);
        best = index;
      }
    }
    return best;
  }
}
