package org.localqr.internal.terms.joint;

import java.util.ArrayList;
import java.util.List;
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
            standIn(sum, products, columns(sum, other, j, component), cross, total, variances);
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
      for (int column = 0; column < cross.length; column++) {
        cross[column] += sum.coefficients[k] * centred(products, k, column);
      }
    }
    return cross;
  }

  /** The product of two columns, less what the intercept explains. */
  private static double centred(CrossProducts products, int first, int second) {
    double[] ones = products.dense[0];
    return products.dense[first][second] - ones[first] * ones[second] / ones[0];
  }

  /** A column that may stand in, with its share of its component's prior variance. */
  private record Column(int index, int term, double share) {}

  /** Those of another curve. Bends hold no line, so their own term's line may make up for one. */
  private static List<Column> columns(Sum sum, int other, int own, Component replaced) {
    List<Column> columns = new ArrayList<>();
    for (int j : new int[] {other, own}) {
      int index = sum.starts[j];
      for (Component component : sum.terms.get(j).components) {
        boolean helps =
            j == other
                || (replaced.kind() == Component.Kind.BENDS
                    && component.kind() == Component.Kind.PLAIN);
        for (int k = 0; k < component.size() && helps; k++) {
          columns.add(new Column(index + k, j, component.spectra().get(0)[k]));
        }
        index += component.size();
      }
    }
    return columns;
  }

  /** A ridge regression of a function whose weighted sum of squares is {@code total}. */
  private static void standIn(
      Sum sum,
      CrossProducts products,
      List<Column> columns,
      double[] cross,
      double total,
      double[] variances) {
    double[][] own =
        columns.stream()
            .map(
                a ->
                    columns.stream()
                        .mapToDouble(b -> centred(products, a.index, b.index))
                        .toArray())
            .toArray(double[][]::new);
    double[] score = columns.stream().mapToDouble(column -> cross[column.index]).toArray();
    // Each component may be as large as the function.
    double[] priors =
        columns.stream()
            .mapToDouble(column -> column.share * SIGNAL_TO_NOISE / products.totalWeight())
            .toArray();
    double[] fitted = new Likelihood(own, score).posteriorMean(priors);
    if (Numbers.dot(fitted, score) > CONCURVITY * total) {
      for (int k = 0; k < fitted.length; k++) {
        Column column = columns.get(k);
        variances[column.index] =
            Math.max(
                variances[column.index], fitted[k] * fitted[k] / sum.designEffects[column.term]);
      }
    }
  }
}
