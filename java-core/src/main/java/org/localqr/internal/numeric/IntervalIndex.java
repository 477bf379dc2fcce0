package org.localqr.internal.numeric;

/** Finds the interval between sorted values that holds a value, mostly by one look at a table. */
public final class IntervalIndex {
  private static final int BUCKETS_PER_VALUE = 8;

  private final double[] sorted;
  private final double from;
  private final double perUnit;

  /** For each bucket, the first interval that it meets; and then the last interval of all. */
  private final int[] firsts;

  /** The table spans the values from {@code from} to {@code to}. Others take a search. */
  public IntervalIndex(double[] sorted, double from, double to) {
    this.sorted = sorted;
    this.from = from;
    firsts = new int[BUCKETS_PER_VALUE * sorted.length + 1];
    perUnit = to > from ? (firsts.length - 1) / (to - from) : 0;
    int last = Math.max(0, sorted.length - 2);
    for (int bucket = 0, i = 0; bucket < firsts.length; bucket++) {
      while (i < last && bucketOf(sorted[i + 1]) < bucket) {
        i++;
      }
      firsts[bucket] = i;
    }
  }

  private int bucketOf(double value) {
    return Math.max(0, Math.min((int) ((value - from) * perUnit), firsts.length - 2));
  }

  /** The last interval that starts at or before a value, or else the first. */
  public int of(double value) {
    int bucket = bucketOf(value);
    int i = firsts[bucket];
    for (int span = firsts[bucket + 1] - i + 1; span > 1; span -= span >>> 1) {
      i += sorted[i + (span >>> 1)] <= value ? span >>> 1 : 0;
    }
    return i;
  }

  /** The place of one of the values, if they are distinct. */
  public int firstAtLeast(double value) {
    int i = of(value);
    return sorted[i] < value ? i + 1 : i;
  }
}
