package org.localqr.internal.local.solver;

import java.util.Arrays;

/**
 * Minimises the weighted check loss of a linear model exactly, by the simplex method of Barrodale
 * and Roberts (1973), as extended to quantiles by Koenker and d'Orey (1987). It walks between
 * vertices: the fits that pass through as many points as they have terms, the basis.
 *
 * <p>Two rules make the optimal basis unique, and so independent of the start. A point that lies on
 * the fit takes its side from a fixed, infinitely small perturbation of its y, which also rules out
 * cycling (Charnes 1952). Along an edge where the loss is flat, the walk goes towards the lower
 * fit.
 */
abstract class Simplex {
  /** A residual below this many times its rounding error counts as zero. */
  private static final double RESIDUAL_TOLERANCE = 4 * Math.ulp(1.0);

  /** A slope of the loss below this share of its terms counts as flat. */
  private static final double SLOPE_TOLERANCE = 1e-14;

  /**
   * Values of a term, scaled to at most 1, that are this close are tied: a basis holding both would
   * be singular.
   */
  static final double TIED = 1e-13;

  /** Rounding can fake progress, so the tolerances grow after each run of this many pivots. */
  private static final int PATIENCE = 50;

  /** By then the tolerances have grown past any rounding, so more pivots would mean a bug. */
  private static final int MOST_PIVOTS = 100 * PATIENCE;

  /** Where "lower" is judged, just off the centre so that it is never a point of the design. */
  static final double TIE_BREAK_OFFSET = 1.2345678e-7;

  double[] y = new double[0];
  double[] weight = new double[0];
  int[] row = new int[0];
  double[] residual = new double[0];
  int[] onFit = new int[0];
  int onFitCount;
  int size;

  int terms;
  final int[] basis;

  /** Edge j holds the coefficients of the fit that is 1 at basis point j and 0 at the others. */
  final double[][] edges;

  final double[] edgeSizes;
  final double[] gradient;
  final Breakpoints breakpoints = new Breakpoints();

  Simplex(int mostTerms) {
    basis = new int[mostTerms];
    edges = new double[mostTerms][mostTerms];
    edgeSizes = new double[mostTerms];
    gradient = new double[mostTerms];
  }

  /** Sets up the fit and its edges, and returns the size that rounding errors scale with. */
  abstract double describeVertex();

  /**
   * Stores the residuals, with NaN for the points on the fit, lists those, and sums the gradient.
   */
  abstract void computeGradient(double tau, double tolerance);

  /** The residual that a point would have if every y were replaced by its perturbation. */
  abstract double nudgedResidual(int point);

  /** How far a unit step along an edge raises the fit at a point. */
  abstract double lift(double[] edge, int point);

  abstract double liftNearCenter(double[] edge);

  /** Replaces the breakpoints by those of the points off the fit. */
  abstract void collectBreakpoints(double[] edge, double direction, double negligible);

  final void grow() {
    int capacity = 64 + size + size / 2;
    y = Arrays.copyOf(y, capacity);
    weight = Arrays.copyOf(weight, capacity);
    row = Arrays.copyOf(row, capacity);
    residual = new double[capacity];
    onFit = new int[capacity];
  }

  /**
   * Walks to the optimum. Returns false if the walk would leave the points held here, which means
   * that too many were aggregated away.
   */
  final boolean walk(double tau, double totalWeight, boolean holdsAllPoints) {
    double slack = 1;
    for (int pivots = 1; pivots < MOST_PIVOTS; pivots++) {
      if (pivots % PATIENCE == 0) {
        slack *= 8;
      }
      Arrays.sort(basis, 0, terms);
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
        double flat = slack * SLOPE_TOLERANCE * totalWeight * edgeSizes[j];
        double lowering = -Math.signum(liftNearCenter(edges[j]));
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

  /** The point at which the loss stops falling along an edge, or -1 if there is none. */
  private int lineSearch(int leaving, double direction, double needed, boolean holdsAllPoints) {
    double[] edge = edges[leaving];
    double negligible = TIED * edgeSizes[leaving];
    // The points on the fit change sides at once, in the order of their perturbations.
    breakpoints.reset(size);
    for (int k = 0; k < onFitCount; k++) {
      int i = onFit[k];
      double speed = direction * lift(edge, i);
      if (Math.abs(speed) > negligible) {
        breakpoints.offer(i, nudgedResidual(i) / speed, weight[i] * Math.abs(speed));
      }
    }
    if (breakpoints.size() > 0 && breakpoints.totalWeight() >= needed) {
      return breakpoints.select(needed);
    }
    double remaining = needed - breakpoints.totalWeight();
    collectBreakpoints(edge, direction, negligible);
    boolean runsOut = breakpoints.totalWeight() < remaining && !holdsAllPoints;
    return breakpoints.size() == 0 || runsOut ? -1 : breakpoints.select(remaining);
  }

  final boolean inBasis(int point) {
    for (int j = 0; j < terms; j++) {
      if (basis[j] == point) {
        return true;
      }
    }
    return false;
  }

  /** A fixed pseudo-random number in [0, 1) for each row. */
  static double perturbation(int sampleRow) {
    long bits = (sampleRow + 1L) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    bits = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    return (bits >>> 11) * 0x1p-53;
  }
}
