package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** A bin for each category. */
final class CategoryAxis extends Axis {
  private final double[] categories;

  CategoryAxis(double[] codes, double[] weights, double[] categories) {
    super(codes.length, categories.length);
    this.categories = categories;
    double total = Numbers.sum(weights);
    for (int row = 0; row < codes.length; row++) {
      binOf[row] = (char) Arrays.binarySearch(categories, codes[row]);
      counts[binOf[row]]++;
      shares[binOf[row]] += weights[row] / total;
    }
  }

  @Override
  void subtractChange(double[] before, double[] after, double[] ofRows, Job job) {
    add(Numbers.tabulate(size, bin -> before[bin] - after[bin]), ofRows, job);
  }

  /**
   * The first knot is the average category, in which all count alike: a new one is no likelier to
   * resemble a common one.
   */
  @Override
  TermKnots knots(int[] pieces) {
    double[] positions = Numbers.joined(new double[] {Axes.AVERAGE}, categories);
    return new TermKnots(positions, this::afterAverage, this::afterAverage);
  }

  private double[] afterAverage(double[] values) {
    return Numbers.joined(new double[] {Numbers.sum(values) / size}, values);
  }
}
