package org.localqr.internal.blend.windows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Moments;
import org.localqr.internal.window.Polynomial;

/**
 * Overlapping windows at every scale, none crossing a jump. Windows are measured in cells, so they
 * hold equally many on any design. Each has a parent: the nearest window of the next scale.
 */
final class LineWindows implements WindowTree {

  /** The widest window is this many times the width of its piece, so it weighs points evenly. */
  private static final double WIDEST = 1.5;

  /** A difference over this share of a half-width stands for a derivative. */
  private static final double SLOPE_STEP = 0.01;

  /**
   * A window on the cells from {@code from} up to {@code to}.
   *
   * @param center the centre, as a cell index
   * @param halfWidth the half-width, in cells
   * @param perCell the width of a cell, in bandwidths of the kernel
   * @param left the place where the window ends; beyond its piece, the design is mirrored
   * @param parent the index of the parent, or -1
   */
  record Node(
      int level,
      int from,
      int to,
      double center,
      double halfWidth,
      double perCell,
      double left,
      double right,
      double perWidth,
      double widthInX,
      int parent) {

    /** Where its cells start among some ascending ones. */
    int firstAmong(int[] cells) {
      // Often every cell is among them.
      if (from < cells.length && cells[from] == from) {
        return from;
      }
      int found = Arrays.binarySearch(cells, from);
      return found < 0 ? -found - 1 : found;
    }

    /** How much say the window has about the curve at x. It falls smoothly to 0 at both edges. */
    double taper(double x) {
      return Numbers.square((x - left) * perWidth * ((right - x) * perWidth)) + 1e-12;
    }
  }

  final LineCells cells;

  /** Parents come before their children. */
  final Node[] nodes;

  private final KernelShape kernel;

  private final double spacing;

  LineWindows(
      LineCells cells, int[] pieces, double smallestRows, double spacing, KernelShape kernel) {
    this.spacing = spacing;
    this.cells = cells;
    this.kernel = kernel;
    List<Node> laid = new ArrayList<>();
    for (int piece = 0; piece + 1 < pieces.length; piece++) {
      int from = pieces[piece];
      int to = pieces[piece + 1];
      double rowsPerCell = (double) cells.rows(from, to) / (to - from);
      addPiece(from, to, Math.max(1, Math.min(smallestRows / rowsPerCell, to - from) / 2), laid);
    }
    nodes = laid.toArray(new Node[0]);
  }

  private void addPiece(int from, int to, double smallest, List<Node> laid) {
    int span = to - 1 - from;
    int top =
        Math.max(0, (int) Math.round(Math.log(WIDEST * span / smallest + 1e-9) / Math.log(GROWTH)));
    int parentsStart = -1;
    int parentGaps = 0;
    for (int level = top; level >= 0; level--) {
      double halfWidth = Math.max(smallest * Math.pow(GROWTH, level), level == top ? span : 0);
      int gaps = level == top ? 0 : Math.min(span, (int) Math.ceil(span / (spacing * halfWidth)));
      int start = laid.size();
      for (int i = 0; i <= gaps; i++) {
        double place = gaps == 0 ? 0.5 : (double) i / gaps;
        double center = from + place * span;
        double left = position(cells.places, center - halfWidth, from, to);
        double right = position(cells.places, center + halfWidth, from, to);
        laid.add(
            new Node(
                level,
                Math.max(from, (int) Math.floor(center - halfWidth + 1e-6) + 1),
                Math.min(to, (int) Math.ceil(center + halfWidth - 1e-6)),
                center,
                halfWidth,
                kernel.body() / halfWidth,
                left,
                right,
                1 / (right - left),
                position(cells.x, center + halfWidth, from, to)
                    - position(cells.x, center - halfWidth, from, to),
                level == top ? -1 : parentsStart + (int) Math.round(place * parentGaps)));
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

  /** The kernel weight of a cell in a window's fit. */
  double weight(Node node, int cell) {
    return kernel.weight((cell - node.center) * node.perCell);
  }

  /** The origin of the variable that maps a window's cells onto -1 to 1. */
  double origin(Node node) {
    return cells.places[node.from] + (cells.places[node.to - 1] - cells.places[node.from]) / 2;
  }

  double scale(Node node) {
    double half = (cells.places[node.to - 1] - cells.places[node.from]) / 2;
    return half > 0 ? half : (node.right - node.left) / 2;
  }

  /** The smallest window whose centre is nearest to a cell, among those that hold it. */
  @Override
  public int leafNear(int cell) {
    int best = 0;
    double nearest = Double.POSITIVE_INFINITY;
    for (int index = 0; index < nodes.length; index++) {
      Node node = nodes[index];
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

  @Override
  public LineCells cells() {
    return cells;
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
    return nodes[node].level == 0;
  }

  @Override
  public int rows(int node) {
    return cells.rows(nodes[node].from, nodes[node].to);
  }

  @Override
  public double share(int node) {
    return nodes[node].halfWidth / cells.size();
  }

  @Override
  public int terms(int degree) {
    return degree + 1;
  }

  @Override
  public double bandwidth(int node) {
    return nodes[node].widthInX / 2 / kernel.body();
  }

  @Override
  public Fitter leastSquares(Responses responses, Job job) {
    return new LineSquares(this, responses);
  }

  @Override
  public void forEachCell(int index, TaperVisitor visitor) {
    Node node = nodes[index];
    for (int cell = node.from; cell < node.to; cell++) {
      visitor.visit(cell, node.taper(cells.places[cell]));
    }
  }

  @Override
  public IntToDoubleFunction standardErrors(int index, int degree, int order, double[] precision) {
    Node node = nodes[index];
    Moments weighted = new Moments();
    Moments squared = new Moments();
    for (int cell = node.from; cell < node.to; cell++) {
      double t = (cells.places[cell] - origin(node)) / scale(node);
      double weight = weight(node, cell);
      weighted.add(t, weight * precision[cell], 0);
      squared.add(t, weight * weight * precision[cell], 0);
    }
    double[] c = new double[Polynomial.MOST_TERMS];
    if (order == 0) {
      return cell -> {
        weighted.equivalentKernel(degree, (cells.places[cell] - origin(node)) / scale(node), c);
        return Math.sqrt(Math.max(0, squared.sumOfSquares(c[0], c[1], c[2], c[3])));
      };
    }
    // A mean of overlapping constants slopes about as much as their lines would.
    int sloping = node.parent < 0 ? degree : Math.max(1, degree);
    double[] d = new double[c.length];
    return cell -> {
      double t = (cells.places[cell] - origin(node)) / scale(node);
      weighted.equivalentKernel(sloping, t - SLOPE_STEP / 2, c);
      weighted.equivalentKernel(sloping, t + SLOPE_STEP / 2, d);
      double squares = squared.sumOfSquares(d[0] - c[0], d[1] - c[1], d[2] - c[2], d[3] - c[3]);
      return Math.sqrt(Math.max(0, squares)) / (SLOPE_STEP * scale(node));
    };
  }

  @Override
  public void forEachWeight(int index, TaperVisitor visitor) {
    Node node = nodes[index];
    for (int cell = node.from; cell < node.to; cell++) {
      visitor.visit(cell, weight(node, cell));
    }
  }

  @Override
  public Fitter quantiles(QuantileProblem problem) {
    return new LinePoints(this, problem);
  }
}
