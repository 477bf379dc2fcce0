package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

/**
 * Runs of neighbouring rows that the blend treats as one point. Past a few thousand rows they are
 * merged, so that the cost of the blend stops growing. A cell without rows is just a place where
 * the curve is wanted.
 */
abstract class Cells {
  /** Rows take turns in this many folds of the cross-validation. */
  static final int FOLDS = 4;

  /** The "fold" that leaves out nothing. */
  static final int ALL = FOLDS;

  final SortedRows sample;

  /** Cell c holds the rows from {@code starts[c]} up to {@code starts[c + 1]}. */
  final int[] starts;

  /** How often each row is here: twice for each predictor with a period. */
  final int copies;

  Cells(SortedRows sample, int[] starts, int copies) {
    this.copies = copies;
    this.sample = sample;
    this.starts = starts;
  }

  /** How far a curve given at the cells rises from the middle of a cell to one of its rows. */
  interface Rise {
    double to(int row, int cell);
  }

  /** The same cells in a coordinate in which a level may be simple, with the degrees to try. */
  record View(Cells cells, int... degrees) {}

  /** How far a row lies above a curve, in spreads. */
  interface Residuals {
    double of(int row, int cell);
  }

  /** A first, robust estimate of the centre. */
  abstract double[] roughLocation(double[] spread, Job job);

  /** A first, robust estimate of the mean absolute noise. */
  abstract double[] roughSpread(Job job);

  /** These cells, or finer ones where the residuals show detail that these cannot follow. */
  abstract Cells refined(Residuals residuals, Breaks breaks, Job job);

  /** The fewest rows that a window of the pilot should typically hold. */
  abstract double finestRows();

  abstract List<View> views();

  /** A point in the coordinates of the fits. */
  abstract double[] placeOf(double[] point);

  abstract Knots knots(Breaks breaks);

  abstract Rise rises(double[] curve);

  abstract Breaks breaks(Responses responses, Job job);

  abstract WindowTree windows(
      Breaks breaks, double smallestRows, Grain grain, KernelShape kernel, Job job);

  /** Where about this many equal runs of neighbouring rows start, and where the last ends. */
  abstract int[] runs(int count);

  /** The number of runs that a {@link Sketch} needs to be as detailed as these cells allow. */
  abstract int sketchRuns();

  /** A smooth quantity at every cell, from its noisy values in {@link #runs}. */
  abstract double[] fromRuns(int[] runs, double[] values);

  int cellOf(int row) {
    return Numbers.firstIndex(size(), cell -> starts[cell + 1] > row);
  }

  /** The same, quickly if it is this cell or one soon after. */
  int cellOf(int row, int earliest) {
    int cell = earliest;
    while (starts[cell + 1] <= row) {
      cell++;
    }
    return cell;
  }

  /** The ascending cells at which a curve without a fold is needed. */
  int[] cellsOf(int fold) {
    return IntStream.range(0, size()).filter(cell -> holds(cell, fold)).toArray();
  }

  int size() {
    return starts.length - 1;
  }

  int rows(int from, int to) {
    return starts[to] - starts[from];
  }

  double weight(int cell) {
    return IntStream.range(starts[cell], starts[cell + 1]).mapToDouble(sample::weight).sum();
  }

  /** The weighted mean of something over a range of rows. */
  double meanOver(int from, int to, IntToDoubleFunction ofRow) {
    double sum = 0;
    double weight = 0;
    for (int row = from; row < to; row++) {
      sum += sample.weight(row) * ofRow.applyAsDouble(row);
      weight += sample.weight(row);
    }
    return sum / weight;
  }

  static int fold(int row) {
    return row % FOLDS;
  }

  /** Whether a cell has rows in a fold. */
  boolean holds(int cell, int fold) {
    for (int row = starts[cell]; row < Math.min(starts[cell + 1], starts[cell] + FOLDS); row++) {
      if (fold(row) == fold) {
        return true;
      }
    }
    return fold == ALL;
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
