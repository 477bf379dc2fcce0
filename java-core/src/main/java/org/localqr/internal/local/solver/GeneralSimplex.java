package org.localqr.internal.local.solver;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * The {@link Simplex} for any terms of size at most 1, the first of them constant. It inverts each
 * basis.
 */
final class GeneralSimplex extends Simplex {
  /** A start point must stand at least this far out of the span of the others, if any does. */
  private static final double[] INDEPENDENCE = {1e-2, 1e-7, 1e-13};

  private final double[] fit;
  private final double[] perturbationFit;
  private final double[][] work;

  /** By term and then by point, so that the loops over points become vector code. */
  private final double[][] columns;

  /** Room for a value of each point. */
  private double[] room = new double[0];

  private long[] nearest = new long[0];

  /** The y of the first basis point. Subtracting it keeps rounding errors small. */
  private double offset;

  GeneralSimplex(int mostTerms) {
    super(mostTerms);
    fit = new double[mostTerms];
    perturbationFit = new double[mostTerms];
    work = new double[mostTerms][mostTerms];
    columns = new double[mostTerms][0];
  }

  /** Takes the first points, with the values of a guess there, and no term yet. */
  void load(int count, int[] rows, double[] ofRows, double[] weights, double[] guess) {
    terms = 0;
    size = count;
    if (size > y.length) {
      grow();
      nearest = new long[y.length];
      room = new double[y.length];
      Arrays.setAll(columns, m -> new double[y.length]);
    }
    System.arraycopy(rows, 0, row, 0, size);
    System.arraycopy(weights, 0, weight, 0, size);
    for (int i = 0; i < size; i++) {
      y[i] = ofRows[rows[i]];
      nearest[i] = (long) Float.floatToRawIntBits((float) Math.abs(y[i] - guess[i])) << 32 | i;
    }
  }

  /** Adds a term, divided by its largest size, which it returns. */
  double addTerm(double[] values) {
    double scale = 0;
    for (int i = 0; i < size; i++) {
      scale = Math.abs(values[i]) > scale ? Math.abs(values[i]) : scale;
    }
    double[] column = columns[terms++];
    for (int i = 0; i < size; i++) {
      column[i] = values[i] / scale;
    }
    return scale;
  }

  /** The coefficients at the optimum. The terms must be independent on the points. */
  double[] solve(double tau) {
    chooseStart();
    double total = 0;
    for (int i = 0; i < size; i++) {
      total += weight[i];
    }
    walk(tau, total, true);
    double[] solution = fit.clone();
    solution[0] += offset;
    return solution;
  }

  /** The points nearest to the guess that are independent, by Gram-Schmidt. */
  private void chooseStart() {
    int chosen = 0;
    int sorted = 0;
    for (double least : INDEPENDENCE) {
      for (int k = 0; k < size && chosen < terms; k++) {
        sorted = k < sorted ? sorted : sortNext(k);
        double[] left = work[chosen];
        for (int m = 0; m < terms; m++) {
          left[m] = columns[m][(int) nearest[k]];
        }
        for (int j = 0; j < 2 * chosen; j++) {
          subtract(left, dot(left, work[j % chosen]), work[j % chosen]);
        }
        double length = Math.sqrt(dot(left, left));
        if (length > least) {
          for (int m = 0; m < terms; m++) {
            left[m] /= length;
          }
          basis[chosen++] = (int) nearest[k];
        }
      }
    }
  }

  /** Puts at least one more point in order, and says how many are. Few are usually needed. */
  private int sortNext(int sorted) {
    if (sorted >= 2 * terms) {
      Arrays.sort(nearest, sorted, size);
      return size;
    }
    int least = sorted;
    long key = nearest[least];
    for (int k = sorted + 1; k < size; k++) {
      if (nearest[k] < key) {
        least = k;
        key = nearest[k];
      }
    }
    nearest[least] = nearest[sorted];
    nearest[sorted] = key;
    return sorted + 1;
  }

  private double dot(double[] first, double[] second) {
    double sum = 0;
    for (int m = 0; m < terms; m++) {
      sum += first[m] * second[m];
    }
    return sum;
  }

  private void subtract(double[] from, double multiple, double[] other) {
    for (int m = 0; m < terms; m++) {
      from[m] -= multiple * other[m];
    }
  }

  @Override
  double describeVertex() {
    invertBasis();
    offset = y[basis[0]];
    Arrays.fill(fit, 0);
    Arrays.fill(perturbationFit, 0);
    double rise = 0;
    double amplification = 0;
    for (int j = 0; j < terms; j++) {
      subtract(fit, offset - y[basis[j]], edges[j]);
      subtract(perturbationFit, -perturbation(row[basis[j]]), edges[j]);
      edgeSizes[j] = 0;
      for (int m = 0; m < terms; m++) {
        edgeSizes[j] += Math.abs(edges[j][m]);
      }
      rise += Math.abs(y[basis[j]] - offset);
      amplification += edgeSizes[j];
    }
    for (int m = 0; m < terms; m++) {
      rise += Math.abs(fit[m]);
    }
    return rise * amplification;
  }

  /** Gauss-Jordan elimination of the transposed basis, whose inverse has the edges as its rows. */
  private void invertBasis() {
    for (int m = 0; m < terms; m++) {
      for (int j = 0; j < terms; j++) {
        work[m][j] = columns[m][basis[j]];
        edges[m][j] = m == j ? 1 : 0;
      }
    }
    for (int j = 0; j < terms; j++) {
      int pivot = j;
      for (int m = j + 1; m < terms; m++) {
        pivot = Math.abs(work[m][j]) > Math.abs(work[pivot][j]) ? m : pivot;
      }
      swap(work, j, pivot);
      swap(edges, j, pivot);
      double divisor = work[j][j];
      for (int m = 0; m < terms; m++) {
        work[j][m] /= divisor;
        edges[j][m] /= divisor;
      }
      for (int m = 0; m < terms; m++) {
        if (m != j) {
          subtract(edges[m], work[m][j], edges[j]);
          subtract(work[m], work[m][j], work[j]);
        }
      }
    }
  }

  private static void swap(double[][] rows, int first, int second) {
    double[] kept = rows[first];
    rows[first] = rows[second];
    rows[second] = kept;
  }

  @Override
  void computeGradient(double tau, double tolerance) {
    double[] pulls = liftAll(fit);
    onFitCount = 0;
    for (int i = 0; i < size; i++) {
      double side = y[i] - offset - pulls[i];
      residual[i] = side;
      pulls[i] = weight[i] * (tau - ScalarLoops.isNegative(side));
      if (Math.abs(side) <= tolerance && !inBasis(i)) {
        residual[i] = Double.NaN;
        onFit[onFitCount++] = i;
        pulls[i] = weight[i] * (tau - ScalarLoops.isNegative(nudgedResidual(i)));
      }
    }
    for (int j = 0; j < terms; j++) {
      residual[basis[j]] = Double.NaN;
      pulls[basis[j]] = 0;
    }
    for (int m = 0; m < terms; m++) {
      gradient[m] = Numbers.dot(pulls, columns[m], size);
    }
  }

  /** At every point. The next call overwrites them. */
  private double[] liftAll(double[] coefficients) {
    return Numbers.combine(coefficients, columns, terms, size, room);
  }

  @Override
  double nudgedResidual(int point) {
    return perturbation(row[point]) - lift(perturbationFit, point);
  }

  @Override
  double lift(double[] edge, int point) {
    double sum = 0;
    for (int m = 0; m < terms; m++) {
      sum += edge[m] * columns[m][point];
    }
    return sum;
  }

  @Override
  double liftNearCenter(double[] edge) {
    double lift = edge[0];
    for (int m = 1; m < terms; m++) {
      lift += TIE_BREAK_OFFSET * perturbation(m) * edge[m];
    }
    return lift;
  }

  @Override
  void collectBreakpoints(double[] edge, double direction, double negligible) {
    breakpoints.collect(size, liftAll(edge), residual, weight, direction, negligible);
  }
}
