package org.localqr.internal.terms;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.bins.Folds;
import org.localqr.internal.blend.bins.Knots;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Bins along a numeric predictor. */
final class NumberAxis extends Axis {
  /** The bins number about BINS_PER_ROOT times the root of the rows, from BINS to MOST_BINS. */
  private static final int BINS = 384;

  private static final double BINS_PER_ROOT = 2.5;
  private static final int MOST_BINS = 8192;

  /** The x of each bin. */
  private final double[] x;

  /** How far each row lies from that, in widths of its bin. */
  private final float[] offsets;

  private final double[] widths;
  private final double period;

  /** The bins that windows are laid over: with a period, they continue past its ends. */
  final LineBins unrolled;

  /** How many of those come before the first bin. */
  private final int lead;

  /** The place of each row in the order of x. */
  private final int[] positions;

  final CosineBasis cosines;

  NumberAxis(double[] values, double[] weights, double period, boolean isCurved, Job job) {
    this(values, weights, period, isCurved, bins(values, job), job);
  }

  private static LineBins bins(double[] values, Job job) {
    double[] sorted = Numbers.sorted(values);
    double count = Numbers.clamp(BINS_PER_ROOT * Math.sqrt(values.length), BINS, MOST_BINS);
    return LineBins.about((int) count, new SortedRows(sorted, sorted, null), 1, job);
  }

  private NumberAxis(
      double[] values, double[] weights, double period, boolean isCurved, LineBins bins, Job job) {
    super(values.length, bins.size());
    this.period = period;
    x = bins.x;
    double[] sorted = bins.sample.x();
    double[] firsts = Numbers.tabulate(size, bin -> sorted[bins.starts[bin]]);
    widths = Numbers.tabulate(size, bin -> sorted[bins.starts[bin + 1] - 1] - firsts[bin]);
    offsets = new float[values.length];
    positions = new int[values.length];
    double total = Numbers.sum(weights);
    for (int row = 0; row < values.length; row++) {
      int bin = Numbers.firstAbove(firsts, values[row]) - 1;
      binOf[row] = (char) bin;
      offsets[row] = widths[bin] > 0 ? (float) ((values[row] - x[bin]) / widths[bin]) : 0;
      shares[bin] += weights[row] / total;
      // Rows take turns in the folds: bin by bin, and within one as they come.
      positions[row] = bins.starts[bin] + counts[bin]++;
    }
    lead = period > 0 ? size - Numbers.firstAtLeast(x, period / 2) : 0;
    unrolled = period > 0 ? bins.unrolled(size - lead, period, job) : bins;
    cosines =
        period > 0 ? CosineBasis.around(x, period) : CosineBasis.along(bins, shares, isCurved);
  }

  @Override
  void subtractChange(double[] before, double[] after, double[] ofRows, Job job) {
    double[] old = LineBins.slopes(x, before);
    double[] slopes = LineBins.slopes(x, after);
    double[] levels = Numbers.tabulate(size, bin -> after[bin] - before[bin]);
    double[] rises = Numbers.tabulate(size, bin -> (slopes[bin] - old[bin]) * widths[bin]);
    job.forRanges(
        ofRows.length,
        Steps.ROWS_PER_TASK,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            ofRows[row] -= levels[binOf[row]] + rises[binOf[row]] * offsets[row];
          }
        });
  }

  /** Independent rows take turns in the folds, and dependent ones go with their block. */
  Folds foldsOf(int @Nullable [] blocks, double designEffect) {
    int rows = positions.length;
    int shift = unrolled.starts[lead];
    int[] inOrder = new int[unrolled.sample.size()];
    for (int row = 0; row < rows; row++) {
      for (int at = (positions[row] + shift) % rows; at < inOrder.length; at += rows) {
        inOrder[at] = blocks == null ? positions[row] : blocks[row];
      }
    }
    return Folds.ofBlocks(inOrder, designEffect);
  }

  /** The steps summed by fold and bin, counted from a function. */
  BinnedResponses byFold(Steps steps, double[] function, Folds folds, double designEffect) {
    BinnedResponses responses = new BinnedResponses(size);
    int shift = unrolled.starts[lead];
    for (int row = 0; row < positions.length; row++) {
      responses.add(
          folds.of(positions[row] + shift),
          binOf[row],
          function[binOf[row]] + steps.sizes()[row],
          steps.precisions()[row] / designEffect);
    }
    return responses;
  }

  double[] unroll(double[] values) {
    return Numbers.tabulate(unrolled.size(), bin -> values[(bin - lead + size) % size]);
  }

  /** Back from the unrolled bins. The two copies of a bin fade into each other at the seam. */
  double[] roll(double[] values) {
    if (period == 0) {
      return values;
    }
    return Numbers.tabulate(
        size,
        bin -> {
          boolean isEarly = bin < size - lead;
          int throughZero = isEarly ? lead + bin : lead + bin - size;
          double share = Period.seamShare(x[bin] / period - (isEarly ? 0 : 1));
          return Period.faded(share, values[throughZero], values[throughZero + size]);
        });
  }

  @Override
  TermKnots knots(int[] pieces) {
    Knots knots = unrolled.knots(pieces.length == 0 ? unrolled.onePiece() : pieces);
    return new TermKnots(
        knots.positions(),
        values -> knots.extend(unroll(values)),
        values -> knots.hold(unroll(values)));
  }

  /** From a function at knots that has no period. */
  double[] atBins(TermKnots knots, double[] values) {
    return Arrays.stream(x).map(at -> Numbers.interpolate(knots.positions(), values, at)).toArray();
  }
}
