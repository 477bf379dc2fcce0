package org.localqr.internal.numeric;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A normal error at each of some places, as a combination of independent standard normal variables.
 * A column is one draw of the error, scaled so that the covariance of two places is the dot product
 * of their rows. Any linear map of the error is the same map of each column.
 */
public record Draws(double[][] rows) {
  /**
   * Independent errors of variance 1 at each place with a weight. The weighted means of equal runs
   * of places get a column each, and only the rest is random. So the variance of a smooth sum of
   * them is nearly exact, and that of any sum is unbiased.
   */
  public static Draws white(double[] weights, int columns, long seed) {
    double[][] rows = new double[weights.length][columns];
    int[] places = IntStream.range(0, rows.length).filter(i -> weights[i] > 0).toArray();
    SplittableRandom random = new SplittableRandom(seed);
    double size = 1 / Math.sqrt(columns);
    for (int run = 0; run < columns; run++) {
      int[] own =
          Arrays.copyOfRange(
              places, places.length * run / columns, places.length * (run + 1) / columns);
      double total = Arrays.stream(own).mapToDouble(place -> weights[place]).sum();
      double[] excess = new double[columns];
      excess[run] = -1;
      for (int place : own) {
        Arrays.setAll(rows[place], column -> random.nextBoolean() ? size : -size);
        Numbers.addMultiple(excess, Math.sqrt(weights[place] / total), rows[place]);
      }
      for (int place : own) {
        Numbers.addMultiple(rows[place], -Math.sqrt(weights[place] / total), excess);
      }
    }
    return new Draws(rows);
  }

  /** An error that is a random combination of some functions. */
  public static Draws along(List<double[]> functions) {
    return new Draws(transposed(functions.toArray(double[][]::new)));
  }

  public int columns() {
    return rows[0].length;
  }

  /** The sum with an independent error. */
  public Draws and(Draws other) {
    double[][] both = new double[rows.length][];
    Arrays.setAll(both, i -> Numbers.joined(rows[i], other.rows[i]));
    return new Draws(both);
  }

  /** The sum with a multiple of an error in the same variables, or in the first of them. */
  public Draws plus(double multiple, Draws other) {
    double[][] sums = new double[rows.length][];
    for (int i = 0; i < sums.length; i++) {
      sums[i] = Arrays.copyOf(rows[i], Math.max(columns(), other.columns()));
      Numbers.addMultiple(sums[i], multiple, other.rows[i]);
    }
    return new Draws(sums);
  }

  public Draws times(IntToDoubleFunction factor) {
    double[][] scaled = new double[rows.length][columns()];
    for (int i = 0; i < scaled.length; i++) {
      Numbers.addMultiple(scaled[i], factor.applyAsDouble(i), rows[i]);
    }
    return new Draws(scaled);
  }

  /** The error of a function of the values at all places. */
  public Draws map(UnaryOperator<double[]> linear) {
    return along(Arrays.stream(transposed(rows)).map(linear).toList());
  }

  public double[] standardErrors() {
    return Numbers.tabulate(rows.length, i -> Numbers.length(rows[i]));
  }

  /**
   * The length of the curve that the rows trace on the unit sphere (Sun and Loader 1994). An error
   * and its negative reach a limit together, so each step is the angle between two lines.
   */
  public double tubeLength() {
    double[] sizes = standardErrors();
    double length = 0;
    for (int i = 1; i < rows.length; i++) {
      double cosine = Math.abs(Numbers.dot(rows[i - 1], rows[i])) / sizes[i - 1] / sizes[i];
      length += cosine < 1 ? Math.acos(cosine) : 0;
    }
    return length;
  }

  private static double[][] transposed(double[][] matrix) {
    double[][] other = new double[matrix[0].length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < other.length; j++) {
        other[j][i] = matrix[i][j];
      }
    }
    return other;
  }
}
