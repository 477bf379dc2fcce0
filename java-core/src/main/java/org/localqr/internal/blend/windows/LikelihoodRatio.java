package org.localqr.internal.blend.windows;

import org.localqr.internal.numeric.Numbers;

/**
 * A bounded form of the paper's statistic T in one window: how much worse another window's quantile
 * fit does on its points than its own fit.
 */
final class LikelihoodRatio {
  /**
   * A residual beyond this many times the largest allowed move is replaced by that move, which
   * would otherwise be lost in its rounding.
   */
  private static final double KEEPS_DIGITS = 1e3;

  /**
   * Some points of a coreset, which many windows can share.
   *
   * @param reaches the furthest that a fit may move at each
   * @param precisions the weight at which the check loss of each is a negative log-likelihood
   */
  record Points(double tau, double[] y, double[] reaches, double[] precisions) {
    static Points of(QuantileProblem problem, int[] points) {
      int[] binOf = problem.coreset().binOf;
      return new Points(
          problem.coreset().tau,
          Numbers.at(problem.responses(), points),
          Numbers.tabulate(points.length, i -> problem.noise(binOf[points[i]])),
          Numbers.tabulate(points.length, i -> problem.weight(points[i])));
    }

    Points select(int[] some) {
      return new Points(
          tau, Numbers.at(y, some), Numbers.at(reaches, some), Numbers.at(precisions, some));
    }
  }

  private final Points points;
  private final int from;
  private final double[] weights;
  private final double[] own;

  /** For the points that start at {@code from}: their kernel weights, and the window's own fit. */
  LikelihoodRatio(Points points, int from, double[] kernel, double[] own) {
    this.points = points;
    this.from = from;
    this.own = own;
    weights = new double[own.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = kernel[i] * points.precisions[from + i];
    }
  }

  /** The height of a flat fit if more points share it than the fit must pass through, or NaN. */
  double atom(double height, int terms) {
    int count = 0;
    for (int i = 0; i < own.length; i++) {
      count += points.y[from + i] == height ? 1 : 0;
    }
    return count > terms ? height : Double.NaN;
  }

  /**
   * How much a rival fit would gain by moving towards the window's own. The move is bounded, so
   * that far rows count by their number and not by their distance.
   */
  double excess(double[] rival) {
    double[] y = points.y;
    double[] reaches = points.reaches;
    double tilt = 2 * points.tau - 1;
    double sum = 0;
    for (int i = 0; i < own.length; i++) {
      // Both branches are rare, and much cheaper than a minimum and a maximum.
      double reach = reaches[from + i];
      double move = own[i] - rival[i];
      if (Math.abs(move) > reach) {
        move = Math.copySign(reach, move);
      }
      double above = y[from + i] - rival[i];
      if (Math.abs(above) > KEEPS_DIGITS * reach) {
        above = Math.copySign(reach, above);
      }
      sum += weights[i] * (Math.abs(above) - Math.abs(above - move) + tilt * move);
    }
    return sum / 2;
  }
}
