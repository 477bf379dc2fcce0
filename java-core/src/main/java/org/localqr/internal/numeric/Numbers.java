package org.localqr.internal.numeric;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;

/** Small numerical helpers. */
public final class Numbers {
  /** {@link #student} needs this many degrees of freedom. */
  public static final double LEAST_FREEDOM = 3;

  private static final double SQRT_TWO = Math.sqrt(2);

  private Numbers() {}

  /** The first index of a sorted array whose value is at least {@code value}. */
  public static int firstAtLeast(double[] sorted, double value) {
    return firstBeyond(sorted, 0, value);
  }

  /**
   * The first index of a sorted array whose value is at least {@code offset} above {@code origin}.
   */
  public static int firstBeyond(double[] sorted, double origin, double offset) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] - origin < offset) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The first index of a sorted array whose value exceeds {@code value}. */
  public static int firstAbove(double[] sorted, double value) {
    return firstAtLeast(sorted, Math.nextUp(value));
  }

  /**
   * The quantile of sorted values, by definition 8 of Hyndman and Fan (1996), which is nearly
   * median-unbiased.
   */
  public static double quantile(double[] sorted, double level) {
    double position = positionOf(level, sorted.length);
    int below = (int) position;
    int above = Math.min(below + 1, sorted.length - 1);
    return sorted[below] + (position - below) * (sorted[above] - sorted[below]);
  }

  private static double positionOf(double level, int size) {
    return clamp(level * (size + 1.0 / 3) - 2.0 / 3, 0, size - 1);
  }

  /** The same quantile, of values in any order. */
  public static double quantileOfUnsorted(double[] values, double level) {
    double[] copy = values.clone();
    int below = (int) positionOf(level, copy.length);
    Quickselect.settle(copy, below, Math.min(below + 1, copy.length - 1));
    return quantile(copy, level);
  }

  public static double[] sorted(double[] values) {
    return RadixSort.isQuickerFor(values) ? RadixSort.sorted(values) : sortedByComparisons(values);
  }

  private static double[] sortedByComparisons(double[] values) {
    double[] copy = values.clone();
    Arrays.sort(copy);
    return copy;
  }

  /** The places of the values, from the lowest up. Equal values keep their order. */
  public static int[] ascending(double[] values) {
    if (IntStream.range(1, values.length).allMatch(i -> values[i] >= values[i - 1])) {
      return upTo(values.length);
    }
    return values.length < RadixSort.LEAST_KEYS || values.length > 1 << RadixSort.INDEX_BITS
        ? ascendingBySearch(values)
        : RadixSort.ascending(values);
  }

  static int[] ascendingBySearch(double[] values) {
    double[] sorted = sortedByComparisons(values);
    int[] taken = new int[values.length];
    int[] order = new int[values.length];
    for (int place = 0; place < values.length; place++) {
      int first = firstAtLeast(sorted, values[place]);
      order[first + taken[first]++] = place;
    }
    return order;
  }

  /** The same, without the places of NaN. */
  public static int[] ascendingKnown(double[] values) {
    int[] known = IntStream.range(0, values.length).filter(i -> !Double.isNaN(values[i])).toArray();
    int[] order = ascending(tabulate(known.length, i -> values[known[i]]));
    return Arrays.stream(order).map(i -> known[i]).toArray();
  }

  /** Those that are not NaN: the same array, if that is all of them. */
  public static double[] known(double[] values) {
    for (double value : values) {
      if (Double.isNaN(value)) {
        return Arrays.stream(values).filter(other -> !Double.isNaN(other)).toArray();
      }
    }
    return values;
  }

  /** The least and the greatest of some values, none of them NaN; or 0 and 0 for none. */
  public static double[] range(double[] values) {
    double least = values.length == 0 ? 0 : values[0];
    double most = least;
    for (double value : values) {
      if (value < least) {
        least = value;
      } else if (value > most) {
        most = value;
      }
    }
    return new double[] {least, most};
  }

  public static double median(double[] values) {
    return quantileOfUnsorted(values, 0.5);
  }

  public static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  public static double[] tabulate(int size, IntToDoubleFunction value) {
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      values[i] = value.applyAsDouble(i);
    }
    return values;
  }

  /** 0, 1, and so on, up to but without the count. */
  public static int[] upTo(int count) {
    int[] numbers = new int[count];
    for (int i = 0; i < count; i++) {
      numbers[i] = i;
    }
    return numbers;
  }

  /** The values at some places. */
  public static double[] at(double[] values, int[] places) {
    double[] taken = new double[places.length];
    for (int i = 0; i < places.length; i++) {
      taken[i] = values[places[i]];
    }
    return taken;
  }

  /** The middle one of each of {@code count} equal runs of the values. */
  public static double[] evenlyAmong(double[] values, int count) {
    return tabulate(count, i -> values[(int) ((i + 0.5) * values.length / count)]);
  }

  /** One of {@code count} evenly chosen values, which include the first and the last. */
  public static double spanning(double[] values, int index, int count) {
    return values[(int) ((values.length - 1L) * index / Math.max(1, count - 1))];
  }

  /** {@code count} evenly spaced values, which include both ends exactly. */
  public static double[] grid(double from, double to, int count) {
    return tabulate(count, i -> i == count - 1 ? to : from + (to - from) * i / (count - 1));
  }

  public static double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
  }

  public static double square(double value) {
    return value * value;
  }

  public static double checkLoss(double residual, double tau) {
    return residual * (residual < 0 ? tau - 1 : tau);
  }

  /** The share of the distribution on the thinner side of the level. */
  public static double tail(double tau) {
    return Math.min(tau, 1 - tau);
  }

  public static double normalDensity(double z) {
    return Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
  }

  public static double normalProbability(double z) {
    return Erf.erfc(-z / SQRT_TWO) / 2;
  }

  public static double normalQuantile(double level) {
    return SQRT_TWO * Erf.erfInv(2 * level - 1);
  }

  /** A number for a message: at most ten digits, and the same in every locale. */
  public static String show(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal digits = BigDecimal.valueOf(value).round(new MathContext(10)).stripTrailingZeros();
    return Math.abs(value) < 1e15 && Math.abs(value) > 1e-7
        ? digits.toPlainString()
        : digits.toString();
  }

  /** The first index below {@code size} from which a condition holds, or {@code size}. */
  public static int firstIndex(int size, IntPredicate holds) {
    int low = 0;
    int high = size;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (holds.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** Sorted values, without those that lie within {@code gap} of the last one kept. */
  public static double[] thinned(double[] sorted, double gap) {
    double[] kept = new double[sorted.length];
    int size = 0;
    for (double value : sorted) {
      if (size == 0 || value - kept[size - 1] > gap) {
        kept[size++] = value;
      }
    }
    return Arrays.copyOf(kept, size);
  }

  public static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }

  /** Of the first values, in two sums that need not wait for each other. */
  public static double dot(double[] first, double[] second, int size) {
    double even = 0;
    double odd = 0;
    for (int i = 0; i + 1 < size; i += 2) {
      even += first[i] * second[i];
      odd += first[i + 1] * second[i + 1];
    }
    return even + odd + (size % 2 == 0 ? 0 : first[size - 1] * second[size - 1]);
  }

  /** Writes the first values of a linear combination of the first columns, and returns them. */
  public static double[] combine(
      double[] multiples, double[][] columns, int count, int size, double[] into) {
    Arrays.fill(into, 0, size, 0);
    for (int m = 0; m < count; m++) {
      double multiple = multiples[m];
      double[] column = columns[m];
      for (int i = 0; i < size; i++) {
        into[i] += multiple * column[i];
      }
    }
    return into;
  }

  /** Adds to the first sums a multiple of as many values as there are. */
  public static void addMultiple(double[] sums, double multiple, double[] values) {
    for (int i = 0; i < values.length; i++) {
      sums[i] += multiple * values[i];
    }
  }

  public static double[] filled(int size, double value) {
    double[] values = new double[size];
    Arrays.fill(values, value);
    return values;
  }

  public static double length(double[] vector) {
    return Math.sqrt(dot(vector, vector));
  }

  /** The arrays one after the other; a single one is not copied. */
  public static double[] joined(double[]... parts) {
    if (parts.length == 1) {
      return parts[0];
    }
    int length = 0;
    for (double[] part : parts) {
      length += part.length;
    }
    double[] all = new double[length];
    for (int i = 0, at = 0; i < parts.length; at += parts[i++].length) {
      System.arraycopy(parts[i], 0, all, at, parts[i].length);
    }
    return all;
  }

  /** The broken line through values at ascending places, constant beyond them. */
  public static double interpolate(double[] places, double[] values, double at) {
    int above = firstAbove(places, at);
    if (above == 0 || above == places.length) {
      return values[Math.max(0, above - 1)];
    }
    double share = (at - places[above - 1]) / (places[above] - places[above - 1]);
    return values[above - 1] + share * (values[above] - values[above - 1]);
  }

  /** A sequence that covers 0 to 1 evenly in every stretch: multiples of the golden ratio. */
  public static double scattered(int index) {
    return (index + 1) * 0.6180339887498949 % 1;
  }

  /** Sorted values, each once. */
  public static int[] withoutRepeats(int[] sorted) {
    int[] kept = new int[sorted.length];
    int size = 0;
    for (int value : sorted) {
      if (size == 0 || value != kept[size - 1]) {
        kept[size++] = value;
      }
    }
    return Arrays.copyOf(kept, size);
  }

  /** Student's quantile for a normal one, by Gleason's (2000) approximation. */
  public static double student(double z, double freedom) {
    if (Double.isInfinite(freedom)) {
      return z;
    }
    double exponent = z * z * (freedom - 1.5) / ((freedom - 1) * (freedom - 1));
    return Math.copySign(Math.sqrt(freedom * Math.expm1(exponent)), z);
  }
}
