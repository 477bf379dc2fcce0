package org.localqr.internal.local.solver;

import java.util.Arrays;
import org.localqr.Kernel;
import org.localqr.internal.local.Kernels;
import org.localqr.internal.local.Polynomial;
import org.localqr.internal.local.Window;

/** The loops in plain Java: the reference for their vector twin. */
public final class ScalarLoops implements Loops {
  /** A table is quicker than converting an integer. */
  private static final double[] BITS = {0, 1};

  @Override
  public void weigh(Window window, RowBlock rows) {
    weighFrom(0, window, rows);
  }

  static void weighFrom(int first, Window window, RowBlock rows) {
    double center = window.center();
    double perBandwidth = 1 / window.bandwidth();
    Kernel kernel = window.kernel();
    if (kernel == Kernel.UNIFORM) {
      Arrays.fill(rows.weights, first, rows.length, 1);
    } else if (kernel == Kernel.EPANECHNIKOV) {
      for (int i = first; i < rows.length; i++) {
        double u = (rows.x[rows.from + i] - center) * perBandwidth;
        rows.weights[i] = 1 - u * u;
      }
    } else {
      for (int i = first; i < rows.length; i++) {
        rows.weights[i] = Kernels.weight(kernel, (rows.x[rows.from + i] - center) * perBandwidth);
      }
    }
    double[] caseWeights = window.sample().weights();
    if (caseWeights != null) {
      for (int i = 0; i < rows.length; i++) {
        rows.weights[i] *= caseWeights[rows.from + i];
      }
    }
  }

  @Override
  public double loss(RowBlock rows, Polynomial fit, double tau) {
    return lossFrom(0, rows, fit, tau);
  }

  static double lossFrom(int first, RowBlock rows, Polynomial fit, double tau) {
    double[] c = fit.coefficients;
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    double tilt = 2 * tau - 1;
    double sum = 0;
    for (int i = first; i < rows.length; i++) {
      double t = (rows.x[rows.from + i] - origin) * perScale;
      double residual = (rows.y[rows.from + i] - c[0]) - t * (c[1] + t * (c[2] + t * c[3]));
      sum += rows.weights[i] * (Math.abs(residual) + tilt * residual);
    }
    return sum / 2;
  }

  @Override
  public int aggregate(RowBlock rows, Polynomial fit, double tau, double margin, double[] sums) {
    return aggregateFrom(0, 0, rows, fit, tau, margin, sums);
  }

  static int aggregateFrom(
      int first,
      int listed,
      RowBlock rows,
      Polynomial fit,
      double tau,
      double margin,
      double[] sums) {
    double[] c = fit.coefficients;
    double origin = fit.origin();
    double perScale = 1 / fit.scale();
    int count = listed;
    double sum0 = 0;
    double sum1 = 0;
    double sum2 = 0;
    double sum3 = 0;
    double total = 0;
    for (int i = first; i < rows.length; i++) {
      double t = (rows.x[rows.from + i] - origin) * perScale;
      double residual = (rows.y[rows.from + i] - c[0]) - t * (c[1] + t * (c[2] + t * c[3]));
      total += rows.weights[i];
      if (Math.abs(residual) <= margin) {
        rows.near[count++] = i;
      } else {
        double pull = rows.weights[i] * (tau - isNegative(residual));
        sum0 += pull;
        pull *= t;
        sum1 += pull;
        pull *= t;
        sum2 += pull;
        sum3 += pull * t;
      }
    }
    sums[0] += sum0;
    sums[1] += sum1;
    sums[2] += sum2;
    sums[3] += sum3;
    sums[4] += total;
    return count;
  }

  /**
   * 1 or 0, from the sign bit. The sign of a residual is a coin toss, which a branch mispredicts.
   */
  static double isNegative(double value) {
    return BITS[(int) (Double.doubleToRawLongBits(value) >>> 63)];
  }
}
