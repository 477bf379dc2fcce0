package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/**
 * Runs of neighbouring rows that the blend treats as one point. Past a few thousand rows they are
 * merged, so that the cost of the blend stops growing. A cell without rows is just a place where
 * the curve is wanted.
 */
abstract class Cells {
  /** Rows take turns in this many folds of the cross-validation. */
  static final int FOLDS = 5;

  /** The "fold" that leaves out nothing. */
  static final int ALL = FOLDS;

  final Sample sample;

  /** Cell c holds the rows from {@code starts[c]} up to {@code starts[c + 1]}. */
  final int[] starts;

  Cells(Sample sample, int[] starts) {
    this.sample = sample;
    this.starts = starts;
  }

  /** How far a curve given at the cells rises from the middle of a cell to one of its rows. */
  interface Rise {
    double to(int row, int cell);
  }

  /** Larger cells, and a way to carry a curve given at those back to these. */
  record Bins(Cells rows, Cells points, UnaryOperator<double[]> toCells) {}

  /** A first, robust estimate of the centre. */
  abstract double[] roughLocation(Job job);

  /** A first, robust estimate of the mean absolute noise. */
  abstract double[] roughSpread(Job job);

  abstract Knots knots(Breaks breaks);

  abstract Rise rises(double[] curve);

  abstract Breaks breaks(Responses responses, Job job);

  abstract WindowTree windows(Breaks breaks, double smallestRows, Kernel kernel, Job job);

  /** Bins of about this many rows: once with their rows, and once with each as a single row. */
  abstract Bins bins(int rows, Job job);

  int size() {
    return starts.length - 1;
  }

  int rows(int from, int to) {
    return starts[to] - starts[from];
  }

  double weight(int cell) {
    return IntStream.range(starts[cell], starts[cell + 1]).mapToDouble(sample::weight).sum();
  }

  static int fold(int row) {
    return row % FOLDS;
  }

  /** Whether a cell has rows in a fold. */
  boolean holds(int cell, int fold) {
    int rows = rows(cell, cell + 1);
    return fold == ALL || rows >= FOLDS || (fold - fold(starts[cell]) + FOLDS) % FOLDS < rows;
  }

  /** Visits the cells in parallel, in tasks of a useful number of rows. */
  void forEach(Job job, IntConsumer task) {
    int step = (int) Math.max(1, (long) Job.ROWS_PER_TASK * size() / sample.size());
    job.forRanges(
        size(),
        step,
        (from, to) -> {
          for (int cell = from; cell < to; cell++) {
            task.accept(cell);
          }
        });
  }

  /**
   * From the sums of each fold, those of the others; the last has all. Subtracting would cancel.
   */
  static <T> T[] withoutEachFold(T[] own, Supplier<T> empty, BiConsumer<T, T> add) {
    T[] without = Arrays.copyOf(own, ALL + 1);
    for (int left = 0; left <= ALL; left++) {
      without[left] = empty.get();
      for (int fold = 0; fold < FOLDS; fold++) {
        if (fold != left) {
          add.accept(without[left], own[fold]);
        }
      }
    }
    return without;
  }
}
