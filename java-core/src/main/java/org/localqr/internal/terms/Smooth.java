package org.localqr.internal.terms;

/**
 * A function at the bins of an axis.
 *
 * @param leverages how far it follows a response of precision 1 at each
 * @param variances its own, apart from those of its mean and its trends
 * @param chance that it is more than those
 */
record Smooth(double[] values, double[] leverages, double[] variances, double chance) {
  static Smooth flat(int size) {
    return new Smooth(new double[size], new double[size], new double[size], 0);
  }
}
