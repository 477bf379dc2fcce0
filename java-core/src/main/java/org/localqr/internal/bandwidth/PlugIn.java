package org.localqr.internal.bandwidth;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.numeric.Moments;
import org.localqr.internal.numeric.Numbers;

/**
 * The direct plug-in bandwidth of Ruppert, Sheather and Wand (1995), for the local linear mean with
 * a Gaussian kernel. It works on x mapped onto 0 to 1.
 */
public final class PlugIn {
  /** The share of the rows left out at each end, where few rows would decide the curvature. */
  private static final double TRIM = 0.01;

  /** The share of the range at each end where curvature is not measured, as in their paper. */
  private static final double EDGE = 0.05;

  /** The usual number of grid points of a binned estimate. */
  private static final int BINS = 401;

  /** Their N* = 5: the most blocks of quartic fits that Mallows' Cp chooses among. */
  private static final int MOST_BLOCKS = 5;

  /** Their divisor, 20: the least rows in a block. */
  private static final int ROWS_PER_BLOCK = 20;

  private static final int QUARTIC_TERMS = 5;
  private static final double ROOT_PI = Math.sqrt(Math.PI);

  private final double[] x;
  private final double[] y;
  private final double[] weights;
  private final double n;
  private final double[] binWeights = new double[BINS];
  private final double[] binSums = new double[BINS];

  private PlugIn(SortedRows sample, int from, int to) {
    double low = sample.x()[from];
    double range = sample.x()[to - 1] - low;
    double level = sample.y()[(from + to) / 2];
    double unit = sample.weightUnit();
    x = Numbers.tabulate(to - from, i -> (sample.x()[from + i] - low) / range);
    y = Numbers.tabulate(to - from, i -> sample.y()[from + i] - level);
    weights = Numbers.tabulate(to - from, i -> sample.weight(from + i) * unit);
    n = Numbers.sum(weights);
    for (int i = 0; i < x.length; i++) {
      int bin = Math.min((int) (x[i] * (BINS - 1)), BINS - 2);
      double upper = x[i] * (BINS - 1) - bin;
      binWeights[bin] += weights[i] * (1 - upper);
      binWeights[bin + 1] += weights[i] * upper;
      binSums[bin] += weights[i] * (1 - upper) * y[i];
      binSums[bin + 1] += weights[i] * upper * y[i];
    }
  }

  /** The bandwidth, at most the range of x: a straight line would ask for an infinite one. */
  public static double bandwidth(SortedRows sample) {
    int trimmed = (int) (TRIM * sample.size());
    double range = sample.x()[sample.size() - trimmed - 1] - sample.x()[trimmed];
    double share =
        range > 0 ? new PlugIn(sample, trimmed, sample.size() - trimmed).bandwidth() : Double.NaN;
    return share < 1 ? Math.max(share, 1.0 / BINS) * range : sample.range();
  }

  private double bandwidth() {
    int most = Math.max(1, Math.min(MOST_BLOCKS, x.length / ROWS_PER_BLOCK));
    Quartics finest = quartics(most);
    double reference = finest.squares / (n - QUARTIC_TERMS * most);
    Quartics best = finest;
    for (int blocks = most - 1; blocks >= 1; blocks--) {
      Quartics other = quartics(blocks);
      best = other.mallows(reference) <= best.mallows(reference) ? other : best;
    }
    double variance = best.squares / (n - QUARTIC_TERMS * best.blocks);
    double constant = best.theta24 < 0 ? 3 / (8 * ROOT_PI) : 15 / (16 * ROOT_PI);
    double theta22 =
        meanSquaredCurvature(Math.pow(constant * variance / (Math.abs(best.theta24) * n), 1 / 7.0));
    double kernelConstant =
        4 * (0.5 + 2 * Math.sqrt(2) - 4 * Math.sqrt(3) / 3) / Math.sqrt(2 * Math.PI);
    double refined =
        residualVariance(
            Math.pow(kernelConstant * Numbers.square(variance / (theta22 * n)), 1 / 9.0));
    return Math.pow(refined / (2 * ROOT_PI * theta22 * n), 0.2);
  }

  /** Quartic fits on blocks; theta24 is the mean product of their second and fourth derivatives. */
  private record Quartics(int blocks, double squares, double theta24) {
    double mallows(double variance) {
      return squares / variance + 2.0 * QUARTIC_TERMS * blocks;
    }
  }

  private Quartics quartics(int blocks) {
    double squares = 0;
    double products = 0;
    for (int block = 0; block < blocks; block++) {
      int from = block * (x.length / blocks);
      int to = block == blocks - 1 ? x.length : from + x.length / blocks;
      double half = Math.max((x[to - 1] - x[from]) / 2, 1e-9);
      double[] c = quartic(from, to, half);
      for (int i = from; i < to; i++) {
        double t = (x[i] - x[from]) / half - 1;
        squares +=
            weights[i]
                * Numbers.square(y[i] - c[0] - t * (c[1] + t * (c[2] + t * (c[3] + t * c[4]))));
        products +=
            weights[i]
                * (2 * c[2] + 6 * c[3] * t + 12 * c[4] * t * t)
                * 24
                * c[4]
                / Math.pow(half, 6);
      }
    }
    return new Quartics(blocks, squares, products / n);
  }

  private double[] quartic(int from, int to, double half) {
    double[] powers = new double[2 * QUARTIC_TERMS - 1];
    double[] right = new double[QUARTIC_TERMS];
    for (int i = from; i < to; i++) {
      double term = weights[i];
      for (int m = 0; m < powers.length; m++) {
        powers[m] += term;
        if (m < QUARTIC_TERMS) {
          right[m] += term * y[i];
        }
        term *= (x[i] - x[from]) / half - 1;
      }
    }
    double[][] normal = new double[QUARTIC_TERMS][];
    Arrays.setAll(normal, row -> Arrays.copyOfRange(powers, row, row + QUARTIC_TERMS));
    return new SingularValueDecomposition(new Array2DRowRealMatrix(normal))
        .getSolver()
        .solve(new ArrayRealVector(right))
        .toArray();
  }

  /** The moments around each bin, under the kernel raised to a power. */
  private IntFunction<Moments> moments(double bandwidth, int power) {
    double step = 1 / ((BINS - 1) * bandwidth);
    int reach = (int) Math.min(BINS - 1, 4 / step);
    double[] kernel =
        Numbers.tabulate(reach + 1, lag -> Math.exp(-power * Numbers.square(lag * step) / 2));
    return bin -> {
      Moments moments = new Moments();
      for (int other = Math.max(0, bin - reach);
          other <= Math.min(BINS - 1, bin + reach);
          other++) {
        double weight = kernel[Math.abs(other - bin)];
        moments.add((other - bin) * step, weight * binWeights[other], weight * binSums[other]);
      }
      return moments;
    };
  }

  private double meanSquaredCurvature(double bandwidth) {
    double[] c = new double[Polynomial.MOST_TERMS];
    IntFunction<Moments> around = moments(bandwidth, 1);
    double sum = 0;
    for (int bin = (int) (EDGE * BINS); bin < BINS - (int) (EDGE * BINS); bin++) {
      around.apply(bin).fit(3, c);
      sum += binWeights[bin] * Numbers.square(2 * c[2] / (bandwidth * bandwidth));
    }
    return sum / n;
  }

  private double residualVariance(double bandwidth) {
    double[] c = new double[Polynomial.MOST_TERMS];
    double squares = Numbers.sum(Numbers.tabulate(y.length, i -> weights[i] * y[i] * y[i]));
    IntFunction<Moments> around = moments(bandwidth, 1);
    IntFunction<Moments> squared = moments(bandwidth, 2);
    double freedom = n;
    for (int bin = 0; bin < BINS; bin++) {
      Moments moments = around.apply(bin);
      moments.fit(1, c);
      squares += c[0] * (c[0] * binWeights[bin] - 2 * binSums[bin]);
      moments.equivalentKernel(1, 0, c);
      freedom += binWeights[bin] * (squared.apply(bin).sumOfSquares(c[0], c[1], 0, 0) - 2 * c[0]);
    }
    return Math.max(squares, 0) / freedom;
  }
}
