package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.cells.Cells;

/**
 * Responses of known precision, summed by fold and cell: what a least-squares blend smooths.
 *
 * @param precision the sum of the inverse variances; index {@link Cells#ALL} has all folds
 * @param weighted the sum of the responses, each times its inverse variance
 */
public record Responses(double[][] precision, double[][] weighted) {
  public Responses(int cells) {
    this(new double[Cells.ALL + 1][cells], new double[Cells.ALL + 1][cells]);
  }

  public void add(int fold, int cell, double response, double responsePrecision) {
    precision[fold][cell] += responsePrecision;
    weighted[fold][cell] += responsePrecision * response;
    precision[Cells.ALL][cell] += responsePrecision;
    weighted[Cells.ALL][cell] += responsePrecision * response;
  }

  /** The mean response of a fold in each cell, or 0 if it has none there. */
  public double[] means(int fold) {
    double[] means = new double[precision[fold].length];
    for (int cell = 0; cell < means.length; cell++) {
      means[cell] = precision[fold][cell] > 0 ? weighted[fold][cell] / precision[fold][cell] : 0;
    }
    return means;
  }

  public Responses minus(double[] curve) {
    double[][] shifted = new double[weighted.length][curve.length];
    for (int fold = 0; fold < weighted.length; fold++) {
      for (int cell = 0; cell < curve.length; cell++) {
        shifted[fold][cell] = weighted[fold][cell] - precision[fold][cell] * curve[cell];
      }
    }
    return new Responses(precision, shifted);
  }
}
