package org.localqr.internal.local.solver;

import java.util.Arrays;
import java.util.stream.IntStream;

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
  private double[][] features = new double[0][];
  private long[] nearest = new long[0];

  /** The y of the first basis point. Subtracting it keeps rounding errors small. */
  private double offset;

  GeneralSimplex(int mostTerms) {
    super(mostTerms);
    fit = new double[mostTerms];
    perturbationFit = new double[mostTerms];
    work = new double[mostTerms][mostTerms];
  }

  void clear(int termsInUse) {
    terms = termsInUse;
    size = 0;
  }

  /** Adds a point with its residual from a guess, and returns the array to write its terms to. */
  double[] add(int sampleRow, double pointY, double pointWeight, double guessResidual) {
    if (size == y.length) {
      grow();
      nearest = Arrays.copyOf(nearest, y.length);
      features = Arrays.copyOf(features, y.length);
      IntStream.range(size, y.length).forEach(i -> features[i] = new double[fit.length]);
    }
    row[size] = sampleRow;
    y[size] = pointY;
    weight[size] = pointWeight;
    nearest[size] = (long) Float.floatToIntBits((float) Math.abs(guessResidual)) << 32 | size;
    return features[size++];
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
        System.arraycopy(features[(int) nearest[k]], 0, left, 0, terms);
        for (int j = 0; j < 2 * chosen; j++) {
          subtract(left, dot(left, work[j % chosen]), work[j % chosen]);
        }
        double length = Math.sqrt(dot(left, left));
        if (length > least) {
          Arrays.setAll(left, m -> left[m] / length);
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
        work[m][j] = features[basis[j]][m];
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
    Arrays.fill(gradient, 0);
    onFitCount = 0;
    for (int j = 0, i = 0; i < size; i++) {
      boolean inBasis = j < terms && basis[j] == i;
      double side = y[i] - offset - dot(fit, features[i]);
      residual[i] = inBasis || Math.abs(side) <= tolerance ? Double.NaN : side;
      if (inBasis) {
        j++;
        continue;
      }
      if (Double.isNaN(residual[i])) {
        onFit[onFitCount++] = i;
        side = nudgedResidual(i);
      }
      subtract(gradient, weight[i] * (ScalarLoops.isNegative(side) - tau), features[i]);
    }
  }

  @Override
  double nudgedResidual(int point) {
    return perturbation(row[point]) - dot(perturbationFit, features[point]);
  }

  @Override
  double lift(double[] edge, int point) {
    return dot(edge, features[point]);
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
    breakpoints.reset(size);
    for (int i = 0; i < size; i++) {
      double speed = direction * lift(edge, i);
      if (Math.abs(speed) > negligible) {
        breakpoints.offer(i, residual[i] / speed, weight[i] * Math.abs(speed));
      }
    }
  }
}
