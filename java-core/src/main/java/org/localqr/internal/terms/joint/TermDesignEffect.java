package org.localqr.internal.terms.joint;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.numeric.Numbers;

/**
 * How many dependent rows are worth one independent row for a term. It is the variance of contrasts
 * between stretches of its predictor when whole blocks are summed, over that for single rows. A fit
 * follows its largest blocks, whose residuals then look quiet. So it is at least Moulton's (1986)
 * factor, which rests on the correlation within all blocks.
 */
final class TermDesignEffect {
  /** About as many as a curve has waves. */
  private static final int STRETCHES = 8;

  private final int[] blocks;
  private final double[] scores;

  /** The rows, block by block. */
  private final int[] order;

  /** The mean correlation of two rows of a block. */
  private final double correlation;

  /** Makes up for the blocks that the fit has used up, as n / (n − p) does for a variance. */
  private final double correction;

  /** {@code pulls} are as in {@link Scores#at}, from a fit with some degrees of freedom. */
  TermDesignEffect(int[] blocks, double[] pulls, double[] weights, double freedom) {
    this.blocks = blocks;
    // A far row has little weight, and must not count as large for it.
    double least = Numbers.median(ResidualScores.probes(weights));
    scores =
        Numbers.tabulate(
            blocks.length,
            row -> pulls[row] == 0 ? 0 : pulls[row] / Math.sqrt(Math.max(weights[row], least)));
    order =
        IntStream.range(0, blocks.length)
            .mapToLong(row -> (long) blocks[row] << Integer.SIZE | row)
            .sorted()
            .mapToInt(key -> (int) key)
            .toArray();
    double products = 0;
    double squares = 0;
    int count = 0;
    for (int from = 0, to = 0; from < order.length; from = to, count++) {
      double sum = 0;
      double own = 0;
      for (; to < order.length && blocks[order[to]] == blocks[order[from]]; to++) {
        sum += scores[order[to]];
        own += Numbers.square(scores[order[to]]);
      }
      double size = to - from;
      products += size > 1 ? (sum * sum - own) / (size * (size - 1)) : 0;
      squares += size > 1 ? own / size : 0;
    }
    correlation = squares > 0 ? products / squares : 0;
    correction = count / Math.max(count - freedom, count / 2.0);
  }

  double along(TermBins bins) {
    int size = bins.size();
    int count = bins.isCategory ? size : Math.min(STRETCHES, size);
    return of(count, row -> (int) ((long) bins.nearest[row] * count / size), 1);
  }

  /** For the mean of all rows. */
  double overall() {
    return of(1, row -> 0, 0);
  }

  private double of(int count, IntUnaryOperator stretchOf, double ofMean) {
    double sandwich = contrasted(scores, count, stretchOf, ofMean) - 1;
    double moulton =
        correlation * (contrasted(Numbers.filled(scores.length, 1), count, stretchOf, ofMean) - 1);
    return 1 + correction * Math.max(sandwich, moulton);
  }

  private double contrasted(double[] scores, int count, IntUnaryOperator stretchOf, double ofMean) {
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
    return together > apart && apart > 1e-9 * Numbers.dot(scores, scores) ? together / apart : 1;
  }
}
