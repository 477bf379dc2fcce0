package org.localqr.internal.dependence;

import org.localqr.internal.numeric.Numbers;

/**
 * The permutation test of Wald and Wolfowitz (1943) for serial correlation, summed over short
 * blocks. Values are permuted only within a block, so a slow drift of their mean or spread is no
 * evidence.
 *
 * @param z the circular sum of products of neighbours, standardised by its exact mean and variance
 * @param correlation that of neighbours within blocks, less what chance gives
 */
public record SerialCorrelation(double z, double correlation) {
  /** Long enough to hold several runs of a series, and short enough for a misfit to be level. */
  private static final int BLOCK = 40;

  /** With fewer values, the statistic is too far from normal. */
  private static final int LEAST_VALUES = 20;

  public static SerialCorrelation of(double[] values) {
    int blocks = values.length < LEAST_VALUES ? 0 : (values.length + BLOCK - 1) / BLOCK;
    double excess = 0;
    double variance = 0;
    double total = 0;
    for (long block = 0; block < blocks; block++) {
      int from = (int) (block * values.length / blocks);
      int size = (int) ((block + 1) * values.length / blocks) - from;
      double mean = Numbers.sum(Numbers.tabulate(size, i -> values[from + i])) / size;
      double squares = 0;
      double fourths = 0;
      for (int i = 0; i < size; i++) {
        double value = values[from + i] - mean;
        excess += value * (values[from + (i + 1) % size] - mean);
        squares += value * value;
        fourths += Numbers.square(value * value);
      }
      double expected = -squares / (size - 1);
      excess -= expected;
      variance +=
          (squares * squares - fourths) / (size - 1)
              + (squares * squares - 2 * fourths) / ((size - 1) * (size - 2))
              - expected * expected;
      total += squares;
    }
    // Where one value alone differs in a block, all orders agree, and only rounding is left.
    return variance > 1e-12 * total * total / Math.max(blocks, 1)
        ? new SerialCorrelation(excess / Math.sqrt(variance), excess / total)
        : new SerialCorrelation(0, 0);
  }
}
