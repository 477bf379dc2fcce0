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
  private double[][] features = new double[0][];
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
  }

  public void clear() {
    size = 0;
    gramFactor = null;
  }

  public void add(int row, double[] rowFeatures, double weight) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 16 + 2 * size);
      weights = Arrays.copyOf(weights, rows.length);
      features = Arrays.copyOf(features, rows.length);
      IntStream.range(size, rows.length).forEach(i -> features[i] = new double[terms]);
    }
    System.arraycopy(rowFeatures, 0, features[size], 0, terms);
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
      gramFactor = gram(0).factor(terms);
    }
    return gramFactor;
  }

  private Gram gram(double offset) {
    Gram gram = new Gram(terms);
    for (int i = 0; i < size; i++) {
      gram.add(features[i], weights[i], weights[i] * (y[rows[i]] - offset));
    }
    return gram;
  }

  public double loss(double[] coefficients) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += weights[i] * target.of(y[rows[i]] - Numbers.dot(coefficients, features[i]));
    }
    return sum;
  }

  /** How much the loss falls from one fit to another. See {@link LossFunction#gain}. */
  public double gain(double[] from, double[] to) {
    return IntStream.range(0, size)
        .mapToDouble(
            i ->
                weights[i]
                    * target.gain(
                        y[rows[i]], Numbers.dot(from, features[i]), Numbers.dot(to, features[i])))
        .sum();
  }

  /** Replaces a guess by the solution. Undetermined coefficients are zero. */
  public void solve(double[] coefficients) {
    target.minimise(this, coefficients);
  }

  void minimiseSquares(double[] coefficients) {
    System.arraycopy(gram(y[rows[0]]).fit(terms), 0, coefficients, 0, terms);
    coefficients[0] += y[rows[0]];
  }

  void minimiseCheckLoss(double tau, double[] coefficients) {
    int[] kept = IntStream.range(0, terms).filter(gramFactor()::determines).toArray();
    double[] scales = new double[kept.length];
    for (int i = 0; i < size; i++) {
      for (int m = 0; m < kept.length; m++) {
        double value = Math.abs(features[i][kept[m]]);
        scales[m] = value > scales[m] ? value : scales[m];
      }
    }
    simplex.clear(kept.length);
    for (int i = 0; i < size; i++) {
      double[] slot =
          simplex.add(
              rows[i], y[rows[i]], weights[i], y[rows[i]] - Numbers.dot(coefficients, features[i]));
      for (int m = 0; m < kept.length; m++) {
        slot[m] = features[i][kept[m]] / scales[m];
      }
    }
    double[] solution = simplex.solve(tau);
    Arrays.fill(coefficients, 0);
    for (int m = 0; m < kept.length; m++) {
      coefficients[kept[m]] = solution[m] / scales[m];
    }
  }
}
