package org.localqr.internal.inference.tests;

import java.util.function.DoubleUnaryOperator;
import org.localqr.internal.numeric.Numbers;

/** The least-squares line of a function at some values of x. */
public record NearestLine(double meanX, double mean, double slope) {
  public static NearestLine of(double[] x, DoubleUnaryOperator function) {
    double meanX = Numbers.sum(x) / x.length;
    double first = function.applyAsDouble(x[0]);
    double sum = 0;
    double products = 0;
    double squares = 0;
    for (double value : x) {
      // From the first value, so that a constant function comes back exactly.
      double rise = function.applyAsDouble(value) - first;
      sum += rise;
      products += (value - meanX) * rise;
      squares += Numbers.square(value - meanX);
    }
    return new NearestLine(meanX, first + sum / x.length, squares > 0 ? products / squares : 0);
  }

  /** With or without its slope. */
  public double at(double x, boolean isLine) {
    return isLine ? mean + slope * (x - meanX) : mean;
  }
}
