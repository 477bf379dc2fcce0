package org.localqr.internal.blend.levels;

import java.util.stream.IntStream;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Sketch;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.WeightedValues;
import org.localqr.internal.run.Job;

/**
 * Makes the {@link Sketch} of one level. A small sample keeps all its rows. A large one keeps, of
 * each run of rows, a few from around the run's own quantile: rows further out only count by their
 * side, so little is lost, and the cost of a fit stops growing.
 */
final class Sketcher {
  private static final int POINTS_PER_RUN = 4;

  /** Up to this many rows, all are kept: runs would be too short to tell much. */
  private static final int WHOLE_ROWS = 1750;

  /** The points span this many standard errors of a run's quantile, to each side. */
  private static final double SPAN = 2.5;

  private Sketcher() {}

  static Sketch sketch(Pilot pilot, double tau, Job job) {
    Cells cells = pilot.cells;
    int runs = cells.sketchRuns();
    Sketch sketch =
        cells.sample.size() <= Math.max(WHOLE_ROWS, POINTS_PER_RUN * runs)
            ? whole(pilot, tau)
            : ofRuns(pilot, tau, cells.runs(runs), job);
    return sketch.finished();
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
}
