package org.localqr.internal.terms.joint;

import java.util.Arrays;

/**
 * Some weighted rows, grouped by their place in one term. This is the inner loop of {@link
 * CrossProducts}, where most of a large fit's time goes.
 */
final class RowsByPlace {
  /** This many columns are summed at once, in registers. A loop over so few would be slower. */
  private static final int LANES = 5;

  /** Place p has the rows from {@code starts[p]} up to {@code starts[p + 1]}. */
  private final int[] starts;

  private final int[] rows;
  private final double[] weights;

  RowsByPlace(TermBins bins, int[] given, double[] theirWeights) {
    starts = new int[bins.size() + 1];
    for (int row : given) {
      starts[bins.nearest[row] + 1]++;
    }
    Arrays.setAll(starts, place -> place == 0 ? 0 : starts[place - 1] + starts[place]);
    int[] next = starts.clone();
    rows = new int[given.length];
    weights = new double[given.length];
    for (int i = 0; i < given.length; i++) {
      int to = next[bins.nearest[given[i]]]++;
      rows[to] = given[i];
      weights[to] = theirWeights[i];
    }
  }

  /** For each place, the weighted sum of another term's columns over its rows. */
  double[][] sums(Term other) {
    int columns = other.columns();
    int stride = (columns + LANES - 1) / LANES * LANES;
    double[] basis = new double[other.basis.length * stride];
    for (int place = 0; place < other.basis.length; place++) {
      System.arraycopy(other.basis[place], 0, basis, place * stride, columns);
    }
    char[] places = other.bins.nearest;
    double[][] sums = new double[starts.length - 1][];
    double[] padded = new double[stride];
    for (int place = 0; place < sums.length; place++) {
      for (int k = 0; k < stride; k += LANES) {
        double a = 0;
        double b = 0;
        double c = 0;
        double d = 0;
        double e = 0;
        for (int i = starts[place]; i < starts[place + 1]; i++) {
          int at = places[rows[i]] * stride + k;
          double weight = weights[i];
          a += weight * basis[at];
          b += weight * basis[at + 1];
          c += weight * basis[at + 2];
          d += weight * basis[at + 3];
          e += weight * basis[at + 4];
        }
        padded[k] = a;
        padded[k + 1] = b;
        padded[k + 2] = c;
        padded[k + 3] = d;
        padded[k + 4] = e;
      }
      sums[place] = Arrays.copyOf(padded, columns);
    }
    return sums;
  }
}
