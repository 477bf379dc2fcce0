package org.localqr.internal.terms;

import org.localqr.internal.numeric.Numbers;

/** One noisy value for each bin of an {@link Axis}, with its precision. */
record BinSteps(double[] values, double[] precisions) {
  /** The same for rows of which {@code designEffect} are worth one, counted from a function. */
  BinSteps from(double[] function, double designEffect) {
    return new BinSteps(
        Numbers.tabulate(values.length, bin -> values[bin] + function[bin]),
        Numbers.tabulate(values.length, bin -> precisions[bin] / designEffect));
  }

  /** Of the product of two functions, weighted by the precisions. */
  double sum(double[] first, double[] second) {
    double sum = 0;
    for (int bin = 0; bin < first.length; bin++) {
      sum += precisions[bin] * first[bin] * second[bin];
    }
    return sum;
  }
}
