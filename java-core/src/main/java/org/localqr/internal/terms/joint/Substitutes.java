package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * Lets one curve stand in for another where the two are concurve, as a trend and a season are
 * within one year. The fit gives the effect to the curve that needs fewer coefficients, and the
 * other then seems to be surely flat. Its errors must allow that it is the cause.
 */
final class Substitutes {
  /** A curve stands in for a component if it can reproduce this share of its variance. */
  private static final double CONCURVITY = 0.8;

  /**
   * The ridge lets a curve stand in for about one and a half waves. What repeats further is a
   * season.
   */
  private static final double SIGNAL_TO_NOISE = 100;

  private Substitutes() {}

  /** For each column, the squared coefficient that it needs to stand in for any other curve. */
  static double[] variances(Sum sum, CrossProducts products) {
    double[] variances = new double[sum.coefficients.length];
    int[] curves =
        IntStream.range(0, sum.terms.size()).filter(j -> sum.terms.get(j).curve != null).toArray();
    for (int j : curves) {
      int from = sum.starts[j];
      for (Component component : sum.terms.get(j).components) {
        double[] cross = crossProducts(sum, products, from, component.size());
        double total = 0;
        for (int k = from; k < from + component.size(); k++) {
          total += sum.coefficients[k] * cross[k];
        }
        for (int other : curves) {
          if (other != j && total > 0) {
            standIn(sum, products, other, cross, total, variances);
          }
        }
        from += component.size();
      }
    }
    return variances;
  }

  /** Of the fitted function of some columns with every column. */
  private static double[] crossProducts(Sum sum, CrossProducts products, int from, int size) {
    double[] cross = new double[sum.coefficients.length];
    for (int k = from; k < from + size; k++) {
      Numbers.addMultiple(cross, sum.coefficients[k], centred(products, k, 0, cross.length));
    }
    return cross;
  }

  /** Part of one row of the cross-products, less what the intercept explains. */
  private static double[] centred(CrossProducts products, int row, int from, int to) {
    double[] ones = products.dense[0];
    return Numbers.tabulate(
        to - from, k -> products.dense[row][from + k] - ones[row] * ones[from + k] / ones[0]);
  }

  /** A ridge regression on term j of a function whose weighted sum of squares is {@code total}. */
  private static void standIn(
      Sum sum, CrossProducts products, int j, double[] cross, double total, double[] variances) {
    int from = sum.starts[j];
    int to = sum.starts[j + 1];
    double[][] own = new double[to - from][];
    Arrays.setAll(own, k -> centred(products, from + k, from, to));
    double[] score = Arrays.copyOfRange(cross, from, to);
    // Each component may be as large as the function.
    double[] priors =
        sum.terms.get(j).components.stream()
            .flatMapToDouble(component -> Arrays.stream(component.spectra().get(0)))
            .map(share -> share * SIGNAL_TO_NOISE / products.totalWeight())
            .toArray();
    double[] fitted = new Likelihood(own, score).posteriorMean(priors);
    if (Numbers.dot(fitted, score) > CONCURVITY * total) {
      for (int k = 0; k < fitted.length; k++) {
        variances[from + k] =
            Math.max(variances[from + k], fitted[k] * fitted[k] / sum.designEffects[j]);
      }
    }
  }
}
