package org.localqr.internal.data;

import java.util.SplittableRandom;
import org.localqr.internal.run.Job;

/**
 * Sorts rows by x, then y, weight, time and cluster, and shuffles each run of tied x with a seeded
 * stream. It distributes rows into buckets by value, so its time is linear and the same for any
 * input order.
 */
final class RowSorter {
  private static final int INSERTION_LIMIT = 24;
  private static final int ROWS_PER_OUTER_BUCKET = 512;
  private static final int MOST_OUTER_BUCKETS = 2048;
  private static final int MOST_INNER_BUCKETS = 1 << 14;
  private static final int BUCKETS_PER_TASK = 8;
  private static final int MOST_STRIPES = 8;

  /** Past this depth the values are too skewed to split by size, so their bits are used. */
  private static final int LINEAR_DEPTH = 3;

  private final double[][] columns;
  private double[] spare = new double[0];
  private int[] targets = new int[0];

  private RowSorter(double[][] columns) {
    this.columns = columns;
  }

  static SortedRows sort(CheckedRows rows, long seed, Job job) {
    double[][] columns = new double[rows.clusterTime != null ? 5 : rows.weighted() ? 3 : 2][];
    job.quiet().forEach(columns.length, c -> columns[c] = new double[rows.used()]);
    int[] starts = distribute(rows, columns, job.part(0, 0.5));
    job.part(0.5, 1)
        .forRanges(
            starts.length - 1,
            BUCKETS_PER_TASK,
            (from, to) -> {
              RowSorter sorter = new RowSorter(columns);
              for (int bucket = from; bucket < to; bucket++) {
                sorter.sortRange(starts[bucket], starts[bucket + 1], 0, 0);
              }
              sorter.shuffleTies(starts[from], starts[to], seed);
            });
    return new SortedRows(
        columns[0],
        columns[1],
        rows.weighted() ? columns[2] : null,
        rows.clusterTime == null ? null : new ClusterTimeIndex(columns[4], columns[3]));
  }

  /** Copies the rows into buckets of x, and returns where each bucket starts. */
  private static int[] distribute(CheckedRows rows, double[][] columns, Job job) {
    ClusterTimeIndex clusterTime = rows.clusterTimeToSort();
    int buckets = Math.min(MOST_OUTER_BUCKETS, rows.used() / ROWS_PER_OUTER_BUCKET + 1);
    double lowest = rows.lowest();
    double perUnit = finiteOrZero((buckets - 0.5) / (rows.highest() - lowest));
    int stripe = Math.max(Job.ROWS_PER_TASK, rows.rows() / MOST_STRIPES + 1);
    int[][] cursors = new int[rows.rows() / stripe + 1][buckets];
    job.part(0, 0.3)
        .forRanges(
            rows.rows(),
            stripe,
            (from, to) -> {
              int[] counts = cursors[from / stripe];
              rows.visit(
                  from,
                  to,
                  block -> {
                    for (int i = 0; i < block.size; i++) {
                      counts[(int) ((block.x[i] - lowest) * perUnit)]++;
                    }
                  });
            });
    int[] starts = new int[buckets + 1];
    for (int bucket = 0; bucket < buckets; bucket++) {
      int position = starts[bucket];
      for (int[] cursor : cursors) {
        int count = cursor[bucket];
        cursor[bucket] = position;
        position += count;
      }
      starts[bucket + 1] = position;
    }
    double[] xs = columns[0];
    double[] ys = columns[1];
    job.part(0.3, 1)
        .forRanges(
            rows.rows(),
            stripe,
            (from, to) -> {
              int[] cursor = cursors[from / stripe];
              rows.visit(
                  from,
                  to,
                  block -> {
                    for (int i = 0; i < block.size; i++) {
                      int position = cursor[(int) ((block.x[i] - lowest) * perUnit)]++;
                      xs[position] = block.x[i];
                      ys[position] = block.y[i];
                      if (columns.length > 2) {
                        columns[2][position] = block.weights[i];
                      }
                      if (clusterTime != null) {
                        columns[3][position] = clusterTime.times()[block.rows[i]] + 0.0;
                        columns[4][position] = clusterTime.clusters()[block.rows[i]];
                      }
                    }
                  });
            });
    return starts;
  }

  private static double finiteOrZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }

  /** Sorts rows that agree on all columns before {@code key}. */
  private void sortRange(int from, int to, int key, int depth) {
    if (to - from <= INSERTION_LIMIT) {
      insertionSort(from, to);
      return;
    }
    double[] values = columns[key];
    double low = values[from];
    double high = low;
    for (int i = from + 1; i < to; i++) {
      low = values[i] < low ? values[i] : low;
      high = values[i] > high ? values[i] : high;
    }
    if (low == high) {
      if (key + 1 < columns.length) {
        sortRange(from, to, key + 1, 0);
      }
      return;
    }
    int[] ends = split(from, to, values, low, high, depth);
    int unsorted = from;
    int start = from;
    for (int end : ends) {
      if (from + end - start > INSERTION_LIMIT) {
        insertionSort(unsorted, start);
        sortRange(start, from + end, key, depth + 1);
        unsorted = from + end;
      }
      start = from + end;
    }
    insertionSort(unsorted, to);
  }

  /** Rearranges a range into buckets, and returns where each ends, counted from its start. */
  private int[] split(int from, int to, double[] values, double low, double high, int depth) {
    int size = to - from;
    if (spare.length < size) {
      spare = new double[size + size / 4];
      targets = new int[spare.length];
    }
    int buckets = Math.min(2 * size, MOST_INNER_BUCKETS);
    double perUnit = depth < LINEAR_DEPTH ? finiteOrZero((buckets - 0.5) / (high - low)) : 0;
    long lowBits = orderedBits(low);
    long bitsPerBucket = Long.divideUnsigned(orderedBits(high) - lowBits, buckets) + 1;
    int[] cursor = new int[buckets];
    for (int i = 0; i < size; i++) {
      double value = values[from + i];
      targets[i] =
          perUnit > 0
              ? (int) ((value - low) * perUnit)
              : (int) Long.divideUnsigned(orderedBits(value) - lowBits, bitsPerBucket);
      cursor[targets[i]]++;
    }
    for (int bucket = 0, position = 0; bucket < buckets; bucket++) {
      int count = cursor[bucket];
      cursor[bucket] = position;
      position += count;
    }
    for (int i = 0; i < size; i++) {
      targets[i] = cursor[targets[i]]++;
    }
    for (double[] column : columns) {
      System.arraycopy(column, from, spare, 0, size);
      for (int i = 0; i < size; i++) {
        column[from + targets[i]] = spare[i];
      }
    }
    return cursor;
  }

  private static long orderedBits(double value) {
    long bits = Double.doubleToRawLongBits(value);
    return bits ^ ((bits >> 63) >>> 1);
  }

  private void insertionSort(int from, int to) {
    double[] x = columns[0];
    for (int i = from + 1; i < to; i++) {
      for (int j = i; j > from && x[j] <= x[j - 1] && precedes(j, j - 1); j--) {
        swap(j, j - 1);
      }
    }
  }

  private boolean precedes(int first, int second) {
    for (double[] column : columns) {
      if (column[first] != column[second]) {
        return column[first] < column[second];
      }
    }
    return false;
  }

  private void swap(int first, int second) {
    for (double[] column : columns) {
      double kept = column[first];
      column[first] = column[second];
      column[second] = kept;
    }
  }

  // Left in order of y, neighbours would look alike and the noise would seem to vanish.
  private void shuffleTies(int from, int to, long seed) {
    double[] x = columns[0];
    int start = from;
    while (start < to) {
      int end = start + 1;
      while (end < to && x[end] == x[start]) {
        end++;
      }
      if (end - start > 1) {
        SplittableRandom random = new SplittableRandom(seed * 1_000_003 + start);
        for (int i = end - 1; i > start; i--) {
          swap(i, start + random.nextInt(i - start + 1));
        }
      }
      start = end;
    }
  }
}
