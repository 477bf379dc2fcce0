package org.localqr.internal.blend.levels;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Sketch;
import org.localqr.internal.data.Numbers;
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

  /** A row that stands for some of the weight of its run. */
  private record Point(int row, int fold, double weight, boolean isFlat) {}

  static Sketch sketch(Pilot pilot, double tau, double redundancy, Job job) {
    Cells cells = pilot.cells;
    Sketch sketch =
        cells.sample.size() <= Math.max(WHOLE_ROWS, POINTS_PER_RUN * cells.sketchRuns())
            ? whole(cells, tau, redundancy)
            : ofRuns(pilot, tau, redundancy, job);
    return sketch.finished();
  }

  private static Sketch whole(Cells cells, double tau, double redundancy) {
    Sketch sketch = new Sketch(cells, tau, redundancy, cells.sample.size());
    for (int row = 0; row < sketch.size(); row++) {
      sketch.set(row, row, cells.folds.of(row), cells.sample.weight(row));
    }
    return sketch;
  }

  /** Independent rows take turns in the folds run by run. Dependent ones form runs fold by fold. */
  private static Sketch ofRuns(Pilot pilot, double tau, double redundancy, Job job) {
    Cells cells = pilot.cells;
    int parts = cells.folds.areInTurn() ? 1 : Cells.FOLDS;
    int[] runs = cells.runs(cells.sketchRuns() / parts);
    int count = runs.length - 1;
    double rowsPerRun = (double) runs[count] / count / parts;
    double evidence = rowsPerRun / redundancy / cells.folds.rowsAsOne();
    // The added row covers the long side of a count that is expected to be small.
    double reach = SPAN * Math.sqrt(tau * (1 - tau) / evidence) + 1 / evidence;
    double lowest = Math.max(0, tau - reach);
    double span = Math.min(1, tau + reach) - lowest;
    double dither = Math.min(span / POINTS_PER_RUN, 1 / evidence);
    Point[][] chosen = new Point[count * parts][];
    job.forRanges(
        count,
        (int) (Job.ROWS_PER_TASK / rowsPerRun / parts) + 1,
        (from, to) -> {
          Run run = new Run(pilot, tau);
          for (int i = from * parts; i < to * parts; i++) {
            if (i % parts == 0) {
              run.cover(runs[i / parts], runs[i / parts + 1]);
            }
            int fold = i % Cells.FOLDS;
            double first = lowest + dither * (Numbers.scattered(i) - 0.5);
            chosen[i] =
                choose(run.ranked(parts == 1 ? Cells.ALL : fold), first, span, fold, run.isFlat());
          }
        });
    List<Point> points =
        Arrays.stream(chosen)
            .flatMap(Arrays::stream)
            .sorted(Comparator.comparingInt(Point::row))
            .toList();
    Sketch sketch = new Sketch(cells, tau, lowest, span, redundancy, points.size());
    for (int i = 0; i < points.size(); i++) {
      Point point = points.get(i);
      sketch.set(i, point.row, point.fold, point.weight);
      sketch.rises[i] = point.isFlat ? 0 : pilot.rise(point.row, sketch.cellOf[i]);
    }
    return sketch;
  }

  private static Point[] choose(
      WeightedValues ranked, double first, double span, int fold, boolean isFlat) {
    Point[] points = new Point[ranked.size() == 0 ? 0 : POINTS_PER_RUN];
    double weight = ranked.totalWeight() * span / POINTS_PER_RUN;
    Arrays.setAll(
        points,
        k ->
            new Point(
                ranked.labelAt(first + span * (k + 0.5) / POINTS_PER_RUN), fold, weight, isFlat));
    return points;
  }
}
