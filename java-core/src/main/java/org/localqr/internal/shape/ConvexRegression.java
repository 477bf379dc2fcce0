package org.localqr.internal.shape;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * The nearest convex broken line in weighted least squares, by support reduction (Groeneboom,
 * Jongbloed and Wellner 2008). Corners are added where they help, and dropped when they would bend
 * the wrong way. The line is convex after every step, so stopping early costs only nearness.
 */
final class ConvexRegression {
  /** No corners are added past this many, which resolve any smooth curve. */
  private static final int MOST_CORNERS = 128;

  /** Each round can double the corners, so this leaves room for many to be dropped again. */
  private static final int MOST_ROUNDS = 40;

  /**
   * A new corner must have a gradient of this share of the weight times the range of the values.
   * Less is rounding.
   */
  private static final double LEAST_PULL = 1e-10;

  private final double[] x;
  private final double[] y;
  private final double[] weights;

  /** The points at which the line may bend, with both ends, and its heights there. */
  private int[] corners;

  private double[] heights;

  private ConvexRegression(double[] x, double[] y, double[] weights) {
    this.x = x;
    this.y = y;
    this.weights = weights;
    corners = new int[] {0, x.length - 1};
    heights = fitted();
  }

  /** The x ascend from 0 to 1, and may be tied. */
  static double[] nearest(double[] x, double[] y, double[] weights) {
    ConvexRegression line = new ConvexRegression(x, y, weights);
    double[] sorted = Numbers.sorted(y);
    double leastPull = LEAST_PULL * Numbers.sum(weights) * (sorted[y.length - 1] - sorted[0]);
    for (int round = 0; round < MOST_ROUNDS && line.addCorners(leastPull); round++) {
      line.descend();
    }
    return line.values();
  }

  /** How far a point lies above the chord between two others. */
  static double aboveChord(double[] x, double[] y, int i) {
    double run = x[i + 1] - x[i - 1];
    return run == 0 ? 0 : y[i] - y[i - 1] - (y[i + 1] - y[i - 1]) * ((x[i] - x[i - 1]) / run);
  }

  private double[] values() {
    double[] values = new double[x.length];
    for (int piece = 0; piece + 1 < corners.length; piece++) {
      for (int i = corners[piece]; i <= corners[piece + 1]; i++) {
        values[i] = heights[piece] + share(piece, i) * (heights[piece + 1] - heights[piece]);
      }
    }
    return values;
  }

  private double share(int piece, int i) {
    return (x[i] - x[corners[piece]]) / (x[corners[piece + 1]] - x[corners[piece]]);
  }

  /** Gives each piece a corner where the residuals pull hardest for one. */
  private boolean addCorners(double leastPull) {
    double[] values = values();
    double[] pulls = new double[x.length];
    double beyond = 0;
    for (int i = x.length - 1; i > 0; i--) {
      beyond += weights[i] * (y[i] - values[i]);
      pulls[i - 1] = pulls[i] + beyond * (x[i] - x[i - 1]);
    }
    IntStream.Builder more = IntStream.builder().add(0);
    for (int piece = 0; piece + 1 < corners.length; piece++) {
      int from = corners[piece];
      int to = corners[piece + 1];
      IntStream.range(from, to)
          .filter(i -> x[i] > x[from] && x[i] < x[to] && pulls[i] > leastPull)
          .reduce((best, i) -> pulls[i] > pulls[best] ? i : best)
          .ifPresent(more::add);
      more.add(to);
    }
    int[] found = more.build().toArray();
    if (found.length == corners.length || corners.length > MOST_CORNERS) {
      return false;
    }
    corners = found;
    heights = Arrays.stream(found).mapToDouble(i -> values[i]).toArray();
    return true;
  }

  /** Moves towards the best line with these corners, dropping each that straightens on the way. */
  private void descend() {
    while (true) {
      double[] target = fitted();
      double[] places = Arrays.stream(corners).mapToDouble(i -> x[i]).toArray();
      double step = 1;
      int first = -1;
      for (int corner = 1; corner + 1 < corners.length; corner++) {
        double now = Math.max(0, -aboveChord(places, heights, corner));
        double wrong = aboveChord(places, target, corner);
        if (wrong > 0 && now / (now + wrong) <= step) {
          step = now / (now + wrong);
          first = corner;
        }
      }
      if (first < 0) {
        heights = target;
        return;
      }
      int dropped = first;
      double moved = step;
      int[] kept = IntStream.range(0, corners.length).filter(c -> c != dropped).toArray();
      heights =
          Arrays.stream(kept)
              .mapToDouble(c -> heights[c] + moved * (target[c] - heights[c]))
              .toArray();
      corners = Arrays.stream(kept).map(c -> corners[c]).toArray();
    }
  }

  /** The least-squares heights at the corners, from their tridiagonal equations. */
  private double[] fitted() {
    int last = corners.length - 1;
    double[] diagonal = new double[last + 1];
    double[] beside = new double[last + 1];
    double[] solution = new double[last + 1];
    for (int piece = 0; piece < last; piece++) {
      for (int i = corners[piece] + (piece == 0 ? 0 : 1); i <= corners[piece + 1]; i++) {
        double right = share(piece, i);
        double left = 1 - right;
        diagonal[piece] += weights[i] * left * left;
        diagonal[piece + 1] += weights[i] * right * right;
        beside[piece] += weights[i] * left * right;
        solution[piece] += weights[i] * left * (y[i] - y[0]);
        solution[piece + 1] += weights[i] * right * (y[i] - y[0]);
      }
    }
    for (int corner = 1; corner <= last; corner++) {
      double factor = beside[corner - 1] / diagonal[corner - 1];
      diagonal[corner] -= factor * beside[corner - 1];
      solution[corner] -= factor * solution[corner - 1];
    }
    for (int corner = last; corner >= 0; corner--) {
      double next = corner == last ? 0 : beside[corner] * solution[corner + 1];
      solution[corner] = (solution[corner] - next) / diagonal[corner];
    }
    return Numbers.tabulate(last + 1, corner -> y[0] + solution[corner]);
  }
}
