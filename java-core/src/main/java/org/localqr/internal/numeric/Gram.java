package org.localqr.internal.numeric;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The sums behind a weighted least-squares fit on any terms. {@link Moments} is its fast special
 * case.
 */
public final class Gram {
  /** A term with less than this share of its size left by the earlier terms is undetermined. */
  public static final double SINGULAR = 1e-9;

  /** The lower triangle, row by row, then the right-hand side. */
  private final double[] sums;

  private final int size;

  public Gram(int terms) {
    this(terms, new double[start(terms) + terms]);
  }

  Gram(int terms, double[] sums) {
    size = terms;
    this.sums = sums;
  }

  /** From the rows of its lower triangle. */
  public static Gram of(double[][] products) {
    Gram gram = new Gram(products.length);
    IntStream.range(0, products.length)
        .forEach(a -> System.arraycopy(products[a], 0, gram.sums, start(a), a + 1));
    return gram;
  }

  private static int start(int row) {
    return row * (row + 1) / 2;
  }

  public void add(double[] features, double weight, double weightedResponse) {
    for (int a = 0, k = 0; a < size; a++) {
      double scaled = weight * features[a];
      for (int b = 0; b <= a; b++) {
        sums[k++] += scaled * features[b];
      }
      sums[start(size) + a] += weightedResponse * features[a];
    }
  }

  public double totalWeight() {
    return sums[0];
  }

  /** The weighted sum of the products of a term and one that is no later. */
  public double product(int term, int earlier) {
    return sums[start(term) + earlier];
  }

  /** The weighted sum of squares of the fit with these first coefficients. */
  public double sumOfSquares(double[] coefficients, int terms) {
    double total = 0;
    for (int a = 0, k = 0; a < terms; a++) {
      double cross = 0;
      for (int b = 0; b < a; b++) {
        cross += sums[k++] * coefficients[b];
      }
      total += coefficients[a] * (2 * cross + sums[k++] * coefficients[a]);
    }
    return total;
  }

  /** The least-squares coefficients of the first terms. */
  public double[] fit(int terms) {
    double[] coefficients = Arrays.copyOfRange(sums, start(size), start(size) + terms);
    factor(terms).solve(coefficients, coefficients);
    return coefficients;
  }

  /**
   * The Cholesky factor of the first terms. It holds the inverses of its diagonal, or 0 for an
   * undetermined term.
   */
  public Factor factor(int terms) {
    double[] lower = Arrays.copyOf(sums, start(terms));
    for (int a = 0; a < terms; a++) {
      for (int b = 0; b <= a; b++) {
        double left = lower[start(a) + b];
        for (int c = 0; c < b; c++) {
          left -= lower[start(a) + c] * lower[start(b) + c];
        }
        lower[start(a) + b] =
            b < a
                ? left * lower[start(b) + b]
                : left > SINGULAR * sums[start(a) + a] ? 1 / Math.sqrt(left) : 0;
      }
    }
    return new Factor(lower, terms);
  }

  /** Solves the normal equations, leaving undetermined coefficients zero. */
  public record Factor(double[] lower, int terms) {
    public boolean determines(int term) {
      return lower[start(term) + term] > 0;
    }

    public int rank() {
      return (int) IntStream.range(0, terms).filter(this::determines).count();
    }

    /** Solves with the lower factor alone, which makes the terms orthonormal. */
    public void whiten(double[] right, double[] out) {
      for (int a = 0; a < terms; a++) {
        double left = right[a];
        for (int b = 0; b < a; b++) {
          left -= lower[start(a) + b] * out[b];
        }
        out[a] = left * lower[start(a) + a];
      }
    }

    /** The two arrays may be the same. */
    public void solve(double[] right, double[] out) {
      whiten(right, out);
      for (int a = terms - 1; a >= 0; a--) {
        double left = out[a];
        for (int b = a + 1; b < terms; b++) {
          left -= lower[start(b) + a] * out[b];
        }
        out[a] = left * lower[start(a) + a];
      }
    }
  }
}
