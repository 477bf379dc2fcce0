package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.numeric.IntervalIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * The distribution of some standardised residuals, by Kaplan and Meier's estimate if any is
 * censored. Many rows are pooled into about a thousand values.
 */
final class NoiseDistribution {
  /** The pools start at this many rows, and at every row beyond their outermost few. */
  private static final int POOLS = 1000;

  private static final int OUTERMOST = 3;

  /**
   * What lies beyond the last uncensored row is unknown. It gets an exponential tail of this mean.
   */
  private static final double UNSEEN_TAIL = 0.7;

  private static final int TAIL_VALUES = 4;

  /** Ascending, each with its share of the weight. */
  final double[] values;

  final double[] shares;

  /** The share below each value, and half its own. */
  private final double[] levels;

  /** Censored rows ask for their place among the values in every pass. */
  private final @Nullable IntervalIndex places;

  /** The share of the rows that it describes. The others stand apart, below a hurdle. */
  final double described;

  /** Of the first rows. */
  NoiseDistribution(double[] residuals, LatentRows rows) {
    this(residuals, rows.sides(), rows.weights(), 1);
  }

  /** Of those among the first rows that the pilot follows. */
  static NoiseDistribution ofPilot(double[] residuals, LatentRows rows) {
    if (!rows.hasHurdle()) {
      return new NoiseDistribution(residuals, rows);
    }
    int[] kept =
        IntStream.range(0, residuals.length).filter(row -> rows.sides()[row] >= 0).toArray();
    byte[] sides = new byte[kept.length];
    IntStream.range(0, kept.length).forEach(i -> sides[i] = rows.sides()[kept[i]]);
    double[] weights = Numbers.at(rows.weights(), kept);
    return new NoiseDistribution(
        Numbers.at(residuals, kept),
        sides,
        weights,
        Numbers.sum(weights) / Numbers.sum(rows.weights()));
  }

  private NoiseDistribution(double[] residuals, byte[] sides, double[] ofRows, double described) {
    this.described = described;
    double[] starts = starts(residuals);
    int count = starts.length;
    IntervalIndex index = indexOf(starts);
    double[][] bySide = new double[3][count];
    double[] sums = new double[count];
    for (int row = 0; row < residuals.length; row++) {
      int pool = index.of(residuals[row]);
      bySide[1 + sides[row]][pool] += ofRows[row];
      sums[pool] += ofRows[row] * (residuals[row] - starts[pool]);
    }
    double[] means =
        Numbers.tabulate(
            count, i -> starts[i] + sums[i] / (bySide[0][i] + bySide[1][i] + bySide[2][i]));
    boolean isCensored = Numbers.sum(bySide[0]) + Numbers.sum(bySide[2]) > 0;
    double[] low = redistribute(bySide, -1);
    double[] high = redistribute(bySide, 1);
    double[] all = Numbers.joined(tail(means[0], -1), means, tail(means[count - 1], 1));
    double[] weights = Numbers.joined(low, bySide[1], high);
    int[] kept = IntStream.range(0, all.length).filter(i -> weights[i] > 0).toArray();
    double total = Numbers.sum(weights);
    values = Numbers.at(all, kept);
    shares = Numbers.tabulate(kept.length, i -> weights[kept[i]] / total);
    places = isCensored ? indexOf(values) : null;
    levels = new double[kept.length];
    Arrays.setAll(
        levels, i -> i == 0 ? shares[0] / 2 : levels[i - 1] + (shares[i - 1] + shares[i]) / 2);
  }

  private static IntervalIndex indexOf(double[] sorted) {
    int count = sorted.length;
    return new IntervalIndex(
        Numbers.joined(sorted, new double[] {Double.MAX_VALUE}),
        sorted[count / 50],
        sorted[count - 1 - count / 50]);
  }

  /** The number of values up to one. */
  int firstAbove(double value) {
    return places == null || value < values[0]
        ? Numbers.firstAbove(values, value)
        : places.of(value) + 1;
  }

  private static double[] starts(double[] residuals) {
    if (residuals.length <= 2 * POOLS) {
      return Numbers.thinned(Numbers.sorted(residuals), 0);
    }
    double[] probes = Numbers.sorted(Numbers.evenlyAmong(residuals, POOLS));
    double low = probes[OUTERMOST];
    double high = probes[POOLS - 1 - OUTERMOST];
    DoubleStream.Builder outer = DoubleStream.builder();
    for (double u : residuals) {
      if (u < low || u > high) {
        outer.add(u);
      }
    }
    return Numbers.thinned(Numbers.sorted(Numbers.joined(probes, outer.build().toArray())), 0);
  }

  /**
   * Passes the weight of each row that is censored on one side to the rows beyond it (Efron 1967).
   * Returns what is left for the {@link #tail}.
   */
  private static double[] redistribute(double[][] bySide, int side) {
    int count = bySide[0].length;
    double[] beyond = new double[count];
    IntUnaryOperator inwards = i -> side < 0 ? i : count - 1 - i;
    for (int i = 1; i < count; i++) {
      int pool = inwards.applyAsInt(i - 1);
      beyond[i] = beyond[i - 1] + bySide[0][pool] + bySide[1][pool] + bySide[2][pool];
    }
    double factor = 1;
    double left = 0;
    for (int i = count - 1; i >= 0; i--) {
      int pool = inwards.applyAsInt(i);
      double censored = bySide[1 + side][pool];
      bySide[1 + side][pool] = 0;
      bySide[1][pool] *= factor;
      bySide[1 - side][pool] *= factor;
      left += beyond[i] > 0 ? 0 : factor * censored;
      factor *= beyond[i] > 0 ? 1 + censored / beyond[i] : 1;
    }
    return Numbers.filled(TAIL_VALUES, left / TAIL_VALUES);
  }

  private static double[] tail(double end, int side) {
    return Numbers.sorted(
        Numbers.tabulate(
            TAIL_VALUES, k -> end - side * UNSEEN_TAIL * Math.log((k + 0.5) / TAIL_VALUES)));
  }

  double quantile(double level) {
    return Numbers.interpolate(levels, values, level);
  }

  /** The inverse of {@link #quantile}. */
  double levelOf(double value) {
    return value < values[0]
        ? 0
        : value > values[values.length - 1] ? 1 : Numbers.interpolate(values, levels, value);
  }

  double mean(DoubleUnaryOperator function) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += shares[i] * function.applyAsDouble(values[i]);
    }
    return sum;
  }
}
