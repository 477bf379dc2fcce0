package org.localqr.internal.local.solver;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.Gram;
import org.localqr.internal.numeric.Numbers;

/** Weighted rows with any terms, and their exact fit under a loss. Mutable, for reuse. */
public final class LinearProblem {
  private final LossFunction target;
  private final int terms;
  private final double[] y;
  private final GeneralSimplex simplex;

  /** By term, and then by row. */
  private final double[][] columns;

  private double[] room = new double[0];
  private double[] weights = new double[0];
  private int[] rows = new int[0];
  private int size;
  private Gram.@Nullable Factor gramFactor;

  /** {@code y} holds the response of every row that may be added, and is read at each fit. */
  public LinearProblem(LossFunction target, int terms, double[] y) {
    this.target = target;
    this.terms = terms;
    this.y = y;
    simplex = new GeneralSimplex(terms);
    columns = new double[terms][0];
  }

  public void clear() {
    size = 0;
    gramFactor = null;
  }

  public void add(int row, double[] rowFeatures, double weight) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 16 + 2 * size);
      weights = Arrays.copyOf(weights, rows.length);
      room = new double[rows.length];
      Arrays.setAll(columns, m -> Arrays.copyOf(columns[m], rows.length));
    }
    for (int m = 0; m < terms; m++) {
      columns[m][size] = rowFeatures[m];
    }
    rows[size] = row;
    weights[size++] = weight;
    gramFactor = null;
  }

  public int size() {
    return size;
  }

  /** The number of coefficients that the rows determine. */
  public int rank() {
    return gramFactor().rank();
  }

  private Gram.Factor gramFactor() {
    if (gramFactor == null) {
      double[][] products = new double[terms][terms];
      for (int a = 0; a < terms; a++) {
        weigh(columns[a], products[a], a + 1);
      }
      gramFactor = Gram.of(products).factor(terms);
    }
    return gramFactor;
  }

  /** Writes the weighted sums of products of some values with the first terms. */
  private void weigh(double[] values, double[] products, int count) {
    for (int i = 0; i < size; i++) {
      room[i] = weights[i] * values[i];
    }
    for (int m = 0; m < count; m++) {
      products[m] = Numbers.dot(room, columns[m], size);
    }
  }

  /** Of a fit, at each row. The next call of any method overwrites them. */
  public double[] values(double[] coefficients) {
    return Numbers.combine(coefficients, columns, terms, size, room);
  }

  public double loss(double[] coefficients) {
    double[] values = values(coefficients);
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += weights[i] * target.of(y[rows[i]] - values[i]);
    }
    return sum;
  }

  /** How much the loss falls from one fit to another. See {@link LossFunction#gain}. */
  public double gain(double[] from, double[] to) {
    double[] before = Arrays.copyOf(values(from), size);
    double[] after = values(to);
    return IntStream.range(0, size)
        .mapToDouble(i -> weights[i] * target.gain(y[rows[i]], before[i], after[i]))
        .sum();
  }

  /** Replaces a guess by the solution. Undetermined coefficients are zero. */
  public void solve(double[] coefficients) {
    target.minimise(this, coefficients);
  }

  void minimiseSquares(double[] coefficients) {
    weigh(Numbers.tabulate(size, i -> y[rows[i]] - y[rows[0]]), coefficients, terms);
    gramFactor().solve(coefficients, coefficients);
    coefficients[0] += y[rows[0]];
  }

  void minimiseCheckLoss(double tau, double[] coefficients) {
    Gram.Factor factor = gramFactor();
    simplex.load(size, rows, y, weights, values(coefficients));
    double[] scales = new double[terms];
    for (int m = 0; m < terms; m++) {
      scales[m] = factor.determines(m) ? simplex.addTerm(columns[m]) : 0;
    }
    double[] solution = simplex.solve(tau);
    Arrays.fill(coefficients, 0);
    for (int m = 0, kept = 0; m < terms; m++) {
      coefficients[m] = factor.determines(m) ? solution[kept++] / scales[m] : 0;
    }
  }
}
