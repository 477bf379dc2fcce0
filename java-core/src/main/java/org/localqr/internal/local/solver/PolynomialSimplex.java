package org.localqr.internal.local.solver;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;

/**
 * The {@link Simplex} for a polynomial in one variable, whose Newton form gives everything in
 * closed form.
 */
final class PolynomialSimplex extends Simplex {
  private static final int TERMS = Polynomial.MOST_TERMS;

  /** A new row is compared with this many earlier points at its x. */
  private static final int MERGE_REACH = 8;

  /** What the rows that were aggregated away add to the gradient, then the weight of all rows. */
  final double[] aggregated = new double[TERMS + 1];

  private double[] sampleX = new double[0];
  private double[] sampleY = new double[0];
  private double origin;
  private double perScale;

  private int rows;
  private double centerT;
  private double[] t = new double[0];

  private final double[] nodes = new double[TERMS];
  private final double[] differences = new double[TERMS];
  private final double[] perturbationDifferences = new double[TERMS];

  /** Few vertices have other points on them, so those differences wait until they are needed. */
  private boolean hasPerturbations;

  /**
   * Drops all points. The next come from this sample, and are measured in the variable of {@code
   * frame}.
   */
  void clear(SortedRows sample, Polynomial frame) {
    sampleX = sample.x();
    sampleY = sample.y();
    origin = frame.origin();
    perScale = 1 / frame.scale();
    size = 0;
    rows = 0;
    Arrays.fill(aggregated, 0);
  }

  PolynomialSimplex() {
    super(TERMS);
  }

  /** The number of rows added, before equal ones were merged. */
  int rows() {
    return rows;
  }

  /** Adds a point. Points must come in order of t. */
  void add(int sampleRow, double pointWeight) {
    rows++;
    // Heaped data put hundreds of equal rows on the fit, and they act as one of their total weight.
    for (int i = size - 1;
        i >= 0 && i >= size - MERGE_REACH && sampleX[row[i]] == sampleX[sampleRow];
        i--) {
      if (y[i] == sampleY[sampleRow]) {
        weight[i] += pointWeight;
        return;
      }
    }
    if (size == t.length) {
      grow();
      t = Arrays.copyOf(t, y.length);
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
  @Override
  double describeVertex() {
    double rise = 0;
    for (int j = 0; j < TERMS; j++) {
      nodes[j] = j < terms ? t[basis[j]] : 0;
      differences[j] = j < terms ? y[basis[j]] : 0;

      rise += j < terms ? Math.abs(differences[j] - differences[0]) : 0;
    }
    divide(differences);
    hasPerturbations = false;
    double amplification = 0;
    for (int j = 0; j < terms; j++) {
      describeEdge(j);
      amplification += edgeSizes[j];
    }
    double steepness =
        Math.abs(differences[1]) + 4 * Math.abs(differences[2]) + 12 * Math.abs(differences[3]);
    return (rise + steepness) * amplification;
  }

  /** Turns values at the nodes into the coefficients of their Newton form. */
  private void divide(double[] values) {
    for (int order = 1; order < terms; order++) {
      for (int j = terms - 1; j >= order; j--) {
        values[j] = (values[j] - values[j - 1]) / (nodes[j] - nodes[j - order]);
      }
    }
  }

  private void describePerturbations() {
    for (int j = 0; j < TERMS; j++) {
      perturbationDifferences[j] = j < terms ? perturbation(row[basis[j]]) : 0;
    }
    divide(perturbationDifferences);
    hasPerturbations = true;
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

  @Override
  double nudgedResidual(int point) {
    if (!hasPerturbations) {
      describePerturbations();
    }
    double at = t[point];
    double[] d = perturbationDifferences;
    return (perturbation(row[point]) - d[0])
        - (at - nodes[0]) * (d[1] + (at - nodes[1]) * (d[2] + (at - nodes[2]) * d[3]));
  }

  /** Stores the residuals, with NaN for the points on the fit, and sums the gradient. */
  @Override
  void computeGradient(double tau, double tolerance) {
    double g0 = aggregated[0];
    double g1 = aggregated[1];
    double g2 = aggregated[2];
    double g3 = aggregated[3];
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

  /** Ties are broken towards the lower fit at {@code center}, a value of t. */
  boolean descend(double tau, double center, boolean holdsAllPoints) {
    centerT = center;
    return walk(tau, aggregated[TERMS], holdsAllPoints);
  }

  @Override
  double liftNearCenter(double[] edge) {
    return evaluate(edge, centerT + TIE_BREAK_OFFSET);
  }

  @Override
  double lift(double[] edge, int point) {
    return evaluate(edge, t[point]);
  }

  @Override
  void collectBreakpoints(double[] edge, double direction, double negligible) {
    breakpoints.collect(size, t, residual, weight, edge, direction, negligible);
  }
}
