package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.stream.Collectors;
import org.localqr.internal.numeric.Numbers;

/**
 * Far rows that crowd together along one axis, as in a rare category or a narrow peak. Robust steps
 * would ignore them for ever, so the term is moved to them at once.
 *
 * @param moves for each bin, and 0 for most
 * @param evidence the log of the odds against such crowding by chance
 */
record OutlyingBins(double[] moves, double evidence) {
  /** Far rows count as a crowd if chance would gather them this rarely, as a log. */
  private static final double SAFETY = 8;

  /** {@code far} are the rows on one side, and {@code residuals} those of all rows. */
  static OutlyingBins along(Axis axis, int[] far, double[] residuals) {
    int[] counts = new int[axis.size];
    Arrays.stream(far).forEach(row -> counts[axis.binOf[row]]++);
    boolean[] isCrowd = new boolean[axis.size];
    double share = (double) far.length / residuals.length;
    double evidence = 0;
    int from = 0;
    while (from < axis.size) {
      int to = from;
      int outliers = 0;
      int rows = 0;
      int end = axis instanceof NumberAxis ? axis.size : from + 1;
      for (; to < end && 2 * counts[to] > axis.counts[to]; to++) {
        outliers += counts[to];
        rows += axis.counts[to];
      }
      double own =
          outliers < 2 ? 0 : surprise(outliers, rows, share) - Math.log(axis.size) - SAFETY;
      Arrays.fill(isCrowd, from, to, own > 0);
      evidence += Math.max(0, own);
      from = Math.max(to, from + 1);
    }
    double[] moves = new double[axis.size];
    Arrays.stream(far)
        .filter(row -> isCrowd[axis.binOf[row]])
        .boxed()
        .collect(Collectors.groupingBy(row -> (int) axis.binOf[row]))
        .forEach(
            (bin, rows) ->
                moves[bin] =
                    Numbers.median(rows.stream().mapToDouble(row -> residuals[row]).toArray()));
    return new OutlyingBins(moves, evidence);
  }

  /** By Chernoff's bound. */
  private static double surprise(int outliers, int rows, double share) {
    double seen = (double) outliers / rows;
    return seen <= share
        ? 0
        : outliers * Math.log(seen / share)
            + (outliers == rows ? 0 : (rows - outliers) * Math.log((1 - seen) / (1 - share)));
  }
}
