package org.localqr.internal.solver;

import java.util.Arrays;
import org.localqr.internal.data.Sample;
import org.localqr.internal.window.Polynomial;

/**
 * Minimises the weighted check loss of a polynomial exactly, by walking between vertices: the
 * polynomials that pass through {@code degree + 1} points, the basis.
 *
 * <p>Two rules make the optimal basis unique, and so independent of the start. A point that lies on
 * the fit takes its side from a fixed, infinitely small nudge to its y, which also rules out
 * cycling. Along an edge where the loss is flat, the walk goes towards the lower fit.
 */
final class VertexDescent {
  private static final int TERMS = Polynomial.MOST_TERMS;

  /** A residual below this many times its rounding error counts as zero. */
  private static final double RESIDUAL_TOLERANCE = 4 * Math.ulp(1.0);

  /** A slope of the loss below this share of its terms counts as flat. */
  private static final double SLOPE_TOLERANCE = 1e-14;

  /** Values of t this close are tied: a basis holding both would be singular. */
  private static final double TIED = 1e-13;

  /** Where "lower" is judged, just off the centre so that it is never a point of the design. */
  private static final double TIE_BREAK_OFFSET = 1.2345678e-7;

  /** Rounding can fake progress, so the tolerances grow after each run of this many pivots. */
  private static final int PATIENCE = 50;

  private static final int MOST_PIVOTS = 100 * PATIENCE;

  /** What the rows that were folded away add to the gradient, then the weight of all rows. */
  final double[] folded = new double[TERMS + 1];

  private double[] sampleX = new double[0];
  private double[] sampleY = new double[0];
  private double origin;
  private double perScale;

  private double[] t = new double[64];
  private double[] y = new double[64];
  private double[] weight = new double[64];
  private int[] row = new int[64];
  private double[] residual = new double[64];
  private int[] onFit = new int[64];
  private int onFitCount;
  private int size;

  private int terms;
  private final int[] basis = new int[TERMS];
  private final double[] nodes = new double[TERMS];
  private final double[] differences = new double[TERMS];
  private final double[] nudgeDifferences = new double[TERMS];
  private final double[][] edges = new double[TERMS][TERMS];
  private final double[] edgeSizes = new double[TERMS];
  private final double[] gradient = new double[TERMS];
  private final Breakpoints breakpoints = new Breakpoints();

  /**
   * Drops all points. The next come from this sample, and are measured in the variable of {@code
   * frame}.
   */
  void clear(Sample sample, Polynomial frame) {
    sampleX = sample.x();
    sampleY = sample.y();
    origin = frame.origin();
    perScale = 1 / frame.scale();
    size = 0;
    Arrays.fill(folded, 0);
  }

  int size() {
    return size;
  }

  /** Adds a point. Points must come in order of t. */
  void add(int sampleRow, double pointWeight) {
    if (size == t.length) {
      int capacity = size + size / 2;
      t = Arrays.copyOf(t, capacity);
      y = Arrays.copyOf(y, capacity);
      weight = Arrays.copyOf(weight, capacity);
      row = Arrays.copyOf(row, capacity);
      residual = new double[capacity];
      onFit = new int[capacity];
    }
    row[size] = sampleRow;
    t[size] = (sampleX[sampleRow] - origin) * perScale;
    y[size] = sampleY[sampleRow];
    weight[size++] = pointWeight;
  }

  /**
   * Starts from the points nearest to a guess, and returns the degree that the points support, at
   * most the one asked for.
   */
  int start(int degree, double[] guess) {
    for (int i = 0; i < size; i++) {
      double fit = guess[0] + t[i] * (guess[1] + t[i] * (guess[2] + t[i] * guess[3]));
      residual[i] = Math.abs(y[i] - fit);
    }
    for (terms = 0; terms <= degree; terms++) {
      int best = -1;
      double least = Double.NaN;
      for (int i = 0; i < size; i++) {
        if (!(residual[i] >= least) && !tiedWithBasis(t[i])) {
          least = residual[i];
          best = i;
        }
      }
      if (best < 0) {
        break;
      }
      basis[terms] = best;
    }
    return terms - 1;
  }

  private boolean tiedWithBasis(double value) {
    for (int j = 0; j < terms; j++) {
      if (Math.abs(t[basis[j]] - value) <= TIED) {
        return true;
      }
    }
    return false;
  }

  /**
   * Walks to the optimum. Returns false if the walk would leave the points held here, which means
   * that too many were folded away.
   */
  boolean descend(double tau, double centerT, boolean holdsAllPoints) {
    double slack = 1;
    for (int pivots = 1; pivots < MOST_PIVOTS; pivots++) {
      if (pivots % PATIENCE == 0) {
        slack *= 8;
      }
      double tolerance = slack * RESIDUAL_TOLERANCE * describeVertex();
      computeGradient(tau, tolerance);

      int leaving = -1;
      double direction = 0;
      double needed = 0;
      double steepest = Double.POSITIVE_INFINITY;
      for (int j = 0; j < terms; j++) {
        double pull = 0;
        for (int m = 0; m < terms; m++) {
          pull += edges[j][m] * gradient[m];
        }
        double flat = slack * SLOPE_TOLERANCE * folded[TERMS] * edgeSizes[j];
        double lowering = -Math.signum(evaluate(edges[j], centerT + TIE_BREAK_OFFSET));
        for (int sign = -1; sign <= 1; sign += 2) {
          double slope = weight[basis[j]] * (sign > 0 ? 1 - tau : tau) - sign * pull;
          boolean breaksTie = sign == lowering && pivots < PATIENCE;
          if (slope < (breaksTie ? flat : -flat) && slope / edgeSizes[j] < steepest) {
            steepest = slope / edgeSizes[j];
            leaving = j;
            direction = sign;
            needed = -slope - flat;
          }
        }
      }
      if (leaving < 0) {
        return true;
      }
      int entering = lineSearch(leaving, direction, needed, holdsAllPoints);
      if (entering < 0) {
        return holdsAllPoints;
      }
      basis[leaving] = entering;
    }
    throw new IllegalStateException("the solver did not settle in " + MOST_PIVOTS + " pivots");
  }

  /** Writes the coefficients of the current vertex. */
  void coefficients(double[] out) {
    Arrays.fill(out, 0);
    for (int j = terms - 1; j >= 0; j--) {
      multiplyByRoot(out, nodes[j]);
      out[0] += differences[j];
    }
  }

  /**
   * Sets up the Newton form and the edges, and returns the size that rounding errors scale with.
   */
  private double describeVertex() {
    for (int j = 1; j < terms; j++) {
      for (int k = j; k > 0 && basis[k] < basis[k - 1]; k--) {
        int kept = basis[k];
        basis[k] = basis[k - 1];
        basis[k - 1] = kept;
      }
    }
    double rise = 0;
    for (int j = 0; j < TERMS; j++) {
      nodes[j] = j < terms ? t[basis[j]] : 0;
      differences[j] = j < terms ? y[basis[j]] : 0;
      nudgeDifferences[j] = j < terms ? nudge(row[basis[j]]) : 0;
      rise += j < terms ? Math.abs(differences[j] - differences[0]) : 0;
    }
    for (int order = 1; order < terms; order++) {
      for (int j = terms - 1; j >= order; j--) {
        double span = nodes[j] - nodes[j - order];
        differences[j] = (differences[j] - differences[j - 1]) / span;
        nudgeDifferences[j] = (nudgeDifferences[j] - nudgeDifferences[j - 1]) / span;
      }
    }
    double amplification = 0;
    for (int j = 0; j < terms; j++) {
      describeEdge(j);
      amplification += edgeSizes[j];
    }
    double steepness =
        Math.abs(differences[1]) + 4 * Math.abs(differences[2]) + 12 * Math.abs(differences[3]);
    return (rise + steepness) * amplification;
  }

  /** Edge j is the polynomial that is 1 at basis point j and 0 at the others. */
  private void describeEdge(int j) {
    double[] edge = edges[j];
    double denominator = 1;
    edge[0] = 1;
    edge[1] = edge[2] = edge[3] = 0;
    for (int k = 0; k < terms; k++) {
      if (k != j) {
        multiplyByRoot(edge, nodes[k]);
        denominator *= nodes[j] - nodes[k];
      }
    }
    edgeSizes[j] = 0;
    for (int m = 0; m < terms; m++) {
      edge[m] /= denominator;
      edgeSizes[j] += Math.abs(edge[m]);
    }
  }

  private static void multiplyByRoot(double[] c, double root) {
    c[3] = c[2] - root * c[3];
    c[2] = c[1] - root * c[2];
    c[1] = c[0] - root * c[1];
    c[0] = -root * c[0];
  }

  private static double evaluate(double[] c, double at) {
    return c[0] + at * (c[1] + at * (c[2] + at * c[3]));
  }

  private double nudgedResidual(int point) {
    double at = t[point];
    double[] d = nudgeDifferences;
    return (nudge(row[point]) - d[0])
        - (at - nodes[0]) * (d[1] + (at - nodes[1]) * (d[2] + (at - nodes[2]) * d[3]));
  }

  /** Stores the residuals, with NaN for the points on the fit, and sums the gradient. */
  private void computeGradient(double tau, double tolerance) {
    double g0 = folded[0];
    double g1 = folded[1];
    double g2 = folded[2];
    double g3 = folded[3];
    onFitCount = 0;
    double d0 = differences[0];
    double d1 = differences[1];
    double d2 = differences[2];
    double d3 = differences[3];
    double n0 = nodes[0];
    double n1 = nodes[1];
    double n2 = nodes[2];
    for (int i = 0; i < size; i++) {
      double at = t[i];
      double side = (y[i] - d0) - (at - n0) * (d1 + (at - n1) * (d2 + (at - n2) * d3));
      residual[i] = side;
      if (Math.abs(side) <= tolerance) {
        residual[i] = Double.NaN;
        if (inBasis(i)) {
          continue;
        }
        onFit[onFitCount++] = i;
        side = nudgedResidual(i);
      }
      double pull = weight[i] * (tau - ScalarLoops.isNegative(side));
      g0 += pull;
      pull *= at;
      g1 += pull;
      pull *= at;
      g2 += pull;
      g3 += pull * at;
    }
    gradient[0] = g0;
    gradient[1] = g1;
    gradient[2] = g2;
    gradient[3] = g3;
  }

  private boolean inBasis(int point) {
    for (int j = 0; j < terms; j++) {
      if (basis[j] == point) {
        return true;
      }
    }
    return false;
  }

  /** The point at which the loss stops falling along an edge, or -1 if there is none. */
  private int lineSearch(int leaving, double direction, double needed, boolean holdsAllPoints) {
    double[] edge = edges[leaving];
    double negligible = TIED * edgeSizes[leaving];
    // The points on the fit change sides at once, in the order of their nudges.
    breakpoints.reset(size);
    for (int k = 0; k < onFitCount; k++) {
      int i = onFit[k];
      double speed = direction * evaluate(edge, t[i]);
      if (Math.abs(speed) > negligible) {
        breakpoints.offer(i, nudgedResidual(i) / speed, weight[i] * Math.abs(speed));
      }
    }
    if (!breakpoints.isEmpty() && breakpoints.totalRise() >= needed) {
      return breakpoints.select(needed);
    }
    double remaining = needed - breakpoints.totalRise();
    breakpoints.collect(size, t, residual, weight, edge, direction, negligible);
    boolean runsOut = breakpoints.totalRise() < remaining && !holdsAllPoints;
    return breakpoints.isEmpty() || runsOut ? -1 : breakpoints.select(remaining);
  }

  /** A fixed pseudo-random number in [0, 1) for each row. */
  private static double nudge(int sampleRow) {
    long bits = (sampleRow + 1L) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    return (bits >>> 11) * 0x1p-53;
  }
}
