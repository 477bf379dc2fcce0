package org.localqr.internal.additive;

import org.localqr.internal.data.Numbers;

/** One noisy value for each cell of an {@link Axis}, with its precision. */
record CellSteps(double[] values, double[] precisions) {
  /** The same for rows of which {@code redundancy} are worth one, counted from a function. */
  CellSteps from(double[] function, double redundancy) {
    return new CellSteps(
        Numbers.tabulate(values.length, cell -> values[cell] + function[cell]),
        Numbers.tabulate(values.length, cell -> precisions[cell] / redundancy));
  }

  /** Of the product of two functions, weighted by the precisions. */
  double sum(double[] first, double[] second) {
    double sum = 0;
    for (int cell = 0; cell < first.length; cell++) {
      sum += precisions[cell] * first[cell] * second[cell];
    }
    return sum;
  }
}
