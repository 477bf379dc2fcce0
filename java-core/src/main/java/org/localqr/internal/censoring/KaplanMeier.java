package org.localqr.internal.censoring;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import org.localqr.internal.numeric.Numbers;

/**
 * A survival function, by the product-limit estimate of Kaplan and Meier (1958).
 *
 * @param times ascending, at which it falls
 * @param survival after each of them
 */
public record KaplanMeier(double[] times, double[] survival) {
  /** Shares this close differ only by rounding. */
  private static final double SAME = 1e-10;

  /**
   * Of the values z, among which the marked ones are only lower limits.
   *
   * @param rows in ascending order of z
   */
  public static KaplanMeier ofValues(
      int[] rows, double[] z, double[] weights, IntPredicate isMarked) {
    return of(rows, z, weights, isMarked.negate(), true);
  }

  /** Of the limits, which a value hides by coming first: the reverse Kaplan-Meier estimate. */
  static KaplanMeier ofLimits(int[] rows, double[] z, double[] weights, IntPredicate isMarked) {
    return of(rows, z, weights, isMarked, false);
  }

  /** A value comes just before a limit that equals it, so only values leave tied limits at risk. */
  private static KaplanMeier of(
      int[] rows, double[] z, double[] weights, IntPredicate ends, boolean areTiesAtRisk) {
    double[] times = new double[rows.length];
    double[] kept = new double[rows.length];
    int first = rows.length;
    double later = 0;
    for (int i = rows.length - 1; i >= 0; ) {
      double time = z[rows[i]];
      double ended = 0;
      double tied = 0;
      for (; i >= 0 && z[rows[i]] == time; i--) {
        ended += ends.test(rows[i]) ? weights[rows[i]] : 0;
        tied += ends.test(rows[i]) ? 0 : weights[rows[i]];
      }
      if (ended > 0) {
        double survivors = areTiesAtRisk ? later + tied : later;
        times[--first] = time;
        kept[first] = survivors / (survivors + ended);
      }
      later += ended + tied;
    }
    for (int k = first + 1; k < kept.length; k++) {
      kept[k] *= kept[k - 1];
    }
    return new KaplanMeier(
        Arrays.copyOfRange(times, first, times.length),
        Arrays.copyOfRange(kept, first, kept.length));
  }

  /** The chance of reaching a time. */
  double before(double time) {
    int steps = Numbers.firstAtLeast(times, time);
    return steps == 0 ? 1 : survival[steps - 1];
  }

  /** The sum of the hazards up to a time, and at it (Nelson and Aalen). */
  DoubleUnaryOperator cumulativeHazard() {
    double[] sums = new double[times.length + 1];
    for (int k = 0; k < times.length; k++) {
      sums[k + 1] = sums[k] + 1 - survival[k] / (k == 0 ? 1 : survival[k - 1]);
    }
    return time -> sums[Numbers.firstAbove(times, time)];
  }

  /**
   * The middle of the times at which the share tau has ended, or NaN if it never has.
   *
   * @param last the largest z, where a last flat stretch ends
   */
  public double quantile(double tau, double last) {
    int k = Numbers.firstIndex(times.length, i -> survival[i] < 1 - tau + SAME);
    if (k == times.length) {
      return Double.NaN;
    }
    return survival[k] < 1 - tau - SAME
        ? times[k]
        : (times[k] + (k + 1 < times.length ? times[k + 1] : last)) / 2;
  }

  /**
   * With only the steps at which it has fallen by a factor, and with a last one to 0 where it falls
   * below a share.
   */
  KaplanMeier thinned(double factor, double least) {
    DoubleStream.Builder places = DoubleStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    double last = 1;
    for (int k = 0; k < times.length && last > 0; k++) {
      if (survival[k] < Math.max(factor * last, least)) {
        last = survival[k] < least ? 0 : survival[k];
        places.add(times[k]);
        values.add(last);
      }
    }
    return new KaplanMeier(places.build().toArray(), values.build().toArray());
  }

  /** The time at which it reaches 0, or infinity. */
  double end() {
    return times.length > 0 && survival[times.length - 1] == 0
        ? times[times.length - 1]
        : Double.POSITIVE_INFINITY;
  }
}
