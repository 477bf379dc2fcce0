package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.WeightedValues;
import org.localqr.internal.run.Job;

/**
 * The rows that the exact fits of one level see, called points. A small sample keeps all its rows.
 * A large one keeps, of each run of rows, a few from around the run's own quantile: rows further
 * out only count by their side, so little is lost, and the cost of a fit stops growing.
 */
final class Sketch {
  private static final int POINTS_PER_RUN = 5;

  /** Up to this many rows, all are kept: runs would be too short to tell much. */
  private static final int WHOLE_ROWS = 1750;

  /** The points span this many standard errors of a run's quantile, to each side. */
  private static final double SPAN = 2.5;

  private final Cells cells;

  /** The level among the points that matches the level among the rows. */
  final double tau;

  /** For each point, in ascending order, its row. */
  final int[] rows;

  final int[] cellOf;
  final int[] folds;
  final double[] weights;

  /** How far the level rises from the middle of a point's cell to the point. */
  final double[] rises;

  /** Cell c holds the points from {@code starts[c]} up to {@code starts[c + 1]}. */
  final int[] starts;

  private Sketch(Cells cells, double tau, int size) {
    this.cells = cells;
    this.tau = tau;
    rows = new int[size];
    cellOf = new int[size];
    folds = new int[size];
    weights = new double[size];
    rises = new double[size];
    starts = new int[cells.size() + 1];
  }

  static Sketch of(Pilot pilot, double tau, Job job) {
    Cells cells = pilot.cells;
    int runs = cells.sketchRuns();
    Sketch sketch =
        cells.sample.size() <= Math.max(WHOLE_ROWS, POINTS_PER_RUN * runs)
            ? whole(pilot, tau)
            : ofRuns(pilot, tau, cells.runs(runs), job);
    for (int cell : sketch.cellOf) {
      sketch.starts[cell + 1]++;
    }
    Arrays.parallelPrefix(sketch.starts, Integer::sum);
    return sketch;
  }

  private static Sketch whole(Pilot pilot, double tau) {
    SortedRows sample = pilot.cells.sample;
    Sketch sketch = new Sketch(pilot.cells, tau, sample.size());
    for (int row = 0; row < sample.size(); row++) {
      sketch.set(row, row, Cells.fold(row), sample.weight(row));
    }
    return sketch;
  }

  private static Sketch ofRuns(Pilot pilot, double tau, int[] runs, Job job) {
    int count = runs.length - 1;
    double rowsPerRun = (double) runs[count] / count;
    // The added row covers the long side of a count that is expected to be small.
    double reach = SPAN * Math.sqrt(tau * (1 - tau) / rowsPerRun) + 1 / rowsPerRun;
    double lowest = Math.max(0, tau - reach);
    double span = Math.min(1, tau + reach) - lowest;
    double dither = Math.min(span / POINTS_PER_RUN, 1 / rowsPerRun);
    Sketch sketch = new Sketch(pilot.cells, (tau - lowest) / span, count * POINTS_PER_RUN);
    job.forRanges(
        count,
        (int) (Job.ROWS_PER_TASK / rowsPerRun) + 1,
        (from, to) -> {
          Run run = new Run(pilot, tau);
          for (int i = from; i < to; i++) {
            run.cover(runs[i], runs[i + 1]);
            WeightedValues ranked = run.ranked();
            double first = lowest + dither * (Numbers.scattered(i) - 0.5);
            int[] chosen =
                IntStream.range(0, POINTS_PER_RUN)
                    .map(k -> ranked.labelAt(first + span * (k + 0.5) / POINTS_PER_RUN))
                    .sorted()
                    .toArray();
            for (int k = 0, point = i * POINTS_PER_RUN; k < POINTS_PER_RUN; k++, point++) {
              sketch.set(
                  point, chosen[k], Cells.fold(i), ranked.totalWeight() * span / POINTS_PER_RUN);
              sketch.rises[point] = run.isFlat() ? 0 : pilot.rise(chosen[k], sketch.cellOf[point]);
            }
          }
        });
    return sketch;
  }

  private void set(int point, int row, int fold, double weight) {
    rows[point] = row;
    cellOf[point] = cells.cellOf(row);
    folds[point] = fold;
    weights[point] = weight;
  }

  int size() {
    return rows.length;
  }

  /** The ascending cells at which the fits without a fold are needed. */
  int[] cellsOf(int fold) {
    return fold == Cells.ALL
        ? IntStream.range(0, cells.size()).toArray()
        : Numbers.withoutRepeats(
            IntStream.range(0, size()).filter(i -> folds[i] == fold).map(i -> cellOf[i]).toArray());
  }
}
