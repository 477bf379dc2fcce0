package org.localqr.internal.terms;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;

/**
 * How many dependent rows are worth one independent row along an axis. It is the variance of
 * contrasts between stretches of the axis when whole blocks are summed, over that for single rows.
 */
final class AxisDesignEffect {
  private static final int STRETCHES = 8;

  /** Less than this is within chance, and costs the folds their evenness for nothing. */
  private static final double LEAST = 1.2;

  private final int[] blocks;
  private final double[] scores;

  /** The rows, block by block. */
  private final int[] order;

  AxisDesignEffect(int[] blocks, Steps steps) {
    this.blocks = blocks;
    scores =
        Numbers.tabulate(
            blocks.length, row -> steps.sizes()[row] * Math.sqrt(steps.precisions()[row]));
    order =
        IntStream.range(0, blocks.length)
            .mapToLong(row -> (long) blocks[row] << Integer.SIZE | row)
            .sorted()
            .mapToInt(key -> (int) key)
            .toArray();
  }

  double along(Axis axis) {
    int count = axis instanceof CategoryAxis ? axis.size : Math.min(STRETCHES, axis.size);
    return contrasted(count, row -> (int) ((long) axis.binOf[row] * count / axis.size), 1);
  }

  /** For the mean of all rows. */
  double overall() {
    return contrasted(1, row -> 0, 0);
  }

  private double contrasted(int count, IntUnaryOperator stretchOf, double ofMean) {
    double[] shares = new double[count];
    IntStream.range(0, order.length)
        .forEach(row -> shares[stretchOf.applyAsInt(row)] += 1.0 / order.length);
    double squares = Numbers.dot(shares, shares);
    double[] totals = new double[count];
    double together = 0;
    double apart = 0;
    for (int from = 0, to = 0; from < order.length; from = to) {
      double whole = 0;
      for (; to < order.length && blocks[order[to]] == blocks[order[from]]; to++) {
        int stretch = stretchOf.applyAsInt(order[to]);
        totals[stretch] += scores[order[to]];
        whole += scores[order[to]];
        apart += Numbers.square(scores[order[to]]) * (1 + ofMean * (squares - 2 * shares[stretch]));
      }
      // The squares of each stretch's total, less its share of the whole.
      together += ofMean * whole * whole * squares;
      for (int i = from; i < to; i++) {
        int stretch = stretchOf.applyAsInt(order[i]);
        together += totals[stretch] * (totals[stretch] - 2 * ofMean * shares[stretch] * whole);
        totals[stretch] = 0;
      }
    }
    return together > LEAST * apart && apart > 0 ? together / apart : 1;
  }
}
