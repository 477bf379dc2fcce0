package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.run.Job;

/** The rows in bins along one predictor: its categories, or runs of neighbouring values. */
abstract sealed class Axis permits CategoryAxis, NumberAxis {
  /** The bin of each row. */
  final char[] binOf;

  final int size;

  /** The rows of each bin. */
  final int[] counts;

  /** The share of the weight in each bin. Terms are measured from their average over these. */
  final double[] shares;

  Axis(int rows, int size) {
    shares = new double[size];
    binOf = new char[rows];
    this.size = size;
    counts = new int[size];
  }

  /** The places at which a function is stored. Piece p starts at bin {@code pieces[p]}. */
  abstract TermKnots knots(int[] pieces);

  /** Takes a change of a function, given at the bins, from the value of each row. */
  abstract void subtractChange(double[] before, double[] after, double[] ofRows, Job job);

  /** For each bin, the total precision of its rows and the precise mean of their steps. */
  BinSteps gather(Steps steps, Job job) {
    double[][] parts = new double[(steps.rows() - 1) / Steps.ROWS_PER_TASK + 1][];
    job.forRanges(
        steps.rows(),
        Steps.ROWS_PER_TASK,
        (from, to) -> parts[from / Steps.ROWS_PER_TASK] = sums(steps, from, to));
    double[] precisions = new double[size];
    double[] means = new double[size];
    for (double[] part : parts) {
      for (int bin = 0; bin < size; bin++) {
        precisions[bin] += part[2 * bin];
        means[bin] += part[2 * bin + 1];
      }
    }
    Arrays.setAll(means, bin -> means[bin] / precisions[bin]);
    return new BinSteps(means, precisions);
  }

  private double[] sums(Steps steps, int from, int to) {
    double[] sums = new double[2 * size];
    double[] sizes = steps.sizes();
    double[] precisions = steps.precisions();
    for (int row = from; row < to; row++) {
      int at = 2 * binOf[row];
      sums[at] += precisions[row];
      sums[at + 1] += precisions[row] * sizes[row];
    }
    return sums;
  }

  /** Adds to each row the value of its bin. */
  void add(double[] ofBins, double[] ofRows, Job job) {
    job.forRanges(
        ofRows.length,
        Steps.ROWS_PER_TASK,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            ofRows[row] += ofBins[binOf[row]];
          }
        });
  }
}
