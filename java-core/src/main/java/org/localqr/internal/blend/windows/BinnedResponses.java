package org.localqr.internal.blend.windows;

import org.localqr.internal.blend.bins.Bins;

/**
 * Responses of known precision, summed by fold and bin: what a least-squares blend smooths.
 *
 * @param precision the sum of the inverse variances; index {@link Bins#ALL} has all folds
 * @param weighted the sum of the responses, each times its inverse variance
 */
public record BinnedResponses(double[][] precision, double[][] weighted) {
  public BinnedResponses(int bins) {
    this(new double[Bins.ALL + 1][bins], new double[Bins.ALL + 1][bins]);
  }

  public void add(int fold, int bin, double response, double responsePrecision) {
    precision[fold][bin] += responsePrecision;
    weighted[fold][bin] += responsePrecision * response;
    precision[Bins.ALL][bin] += responsePrecision;
    weighted[Bins.ALL][bin] += responsePrecision * response;
  }

  /** The mean response of a fold in each bin, or 0 if it has none there. */
  public double[] means(int fold) {
    double[] means = new double[precision[fold].length];
    for (int bin = 0; bin < means.length; bin++) {
      means[bin] = precision[fold][bin] > 0 ? weighted[fold][bin] / precision[fold][bin] : 0;
    }
    return means;
  }

  public BinnedResponses minus(double[] curve) {
    double[][] shifted = new double[weighted.length][curve.length];
    for (int fold = 0; fold < weighted.length; fold++) {
      for (int bin = 0; bin < curve.length; bin++) {
        shifted[fold][bin] = weighted[fold][bin] - precision[fold][bin] * curve[bin];
      }
    }
    return new BinnedResponses(precision, shifted);
  }
}
