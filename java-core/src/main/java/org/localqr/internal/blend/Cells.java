package org.localqr.internal.blend;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/**
 * Runs of neighbouring rows that the blend treats as one point. A cell holds one distinct x until
 * there are too many of them; after that, the cost of the blend stops growing with the rows.
 */
final class Cells {
  /** Rows take turns in this many folds of the cross-validation. */
  static final int FOLDS = 5;

  /** The "fold" that leaves out nothing. */
  static final int ALL = FOLDS;

  /** Values of x within this share of the typical spacing differ only by rounding, and are tied. */
  private static final double TIED = 1e-7;

  final Sample sample;

  /** The weighted mean x of each cell. */
  final double[] x;

  /** Cell c holds the rows from {@code starts[c]} up to {@code starts[c + 1]}. */
  final int[] starts;

  /** Groups rows into cells of at least {@code rows} rows, unless wider than {@code width}. */
  Cells(Sample sample, int rows, double width, Job job) {
    this.sample = sample;
    double[] xs = sample.x();
    double tied = TIED * (xs[xs.length * 3 / 4] - xs[xs.length / 4]) / xs.length;
    IntStream.Builder cuts = IntStream.builder().add(0);
    for (int start = 0; start < xs.length; ) {
      double last = xs[Math.min(start + rows, xs.length) - 1];
      start = Numbers.firstAbove(xs, Math.min(last, xs[start] + width) + tied);
      cuts.add(start);
    }
    starts = cuts.build().toArray();
    x = new double[starts.length - 1];
    forEach(job, cell -> x[cell] = meanX(cell));
  }

  /** About {@code count} cells, or one for each distinct x if there are fewer rows than that. */
  static Cells about(int count, Sample sample, Job job) {
    return new Cells(sample, (sample.size() - 1) / count + 1, sample.range() / count * 4, job);
  }

  private double meanX(int cell) {
    double first = sample.x()[starts[cell]];
    double offsets = 0;
    double weight = 0;
    for (int row = starts[cell]; row < starts[cell + 1]; row++) {
      offsets += sample.weight(row) * (sample.x()[row] - first);
      weight += sample.weight(row);
    }
    return Math.min(first + offsets / weight, sample.x()[starts[cell + 1] - 1]);
  }

  int size() {
    return x.length;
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

  /** The slope of a curve within each cell: the gentler of its two sides, so jumps do not leak. */
  double[] slopes(double[] values) {
    int last = size() - 1;
    double[] slopes = new double[size()];
    for (int cell = 0; cell <= last && last > 0; cell++) {
      double left = secant(values, Math.max(cell, 1));
      double right = secant(values, Math.min(cell + 1, last));
      slopes[cell] = left * right <= 0 ? 0 : Math.abs(left) < Math.abs(right) ? left : right;
    }
    return slopes;
  }

  private double secant(double[] values, int cell) {
    return (values[cell] - values[cell - 1]) / (x[cell] - x[cell - 1]);
  }
}
