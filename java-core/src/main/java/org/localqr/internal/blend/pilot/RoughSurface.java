package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.blend.cells.SpaceCells;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/** The {@link RoughCurve} of several predictors. */
final class RoughSurface {
  /** The rough location is the median of at least this many rows nearby. */
  private static final int MEDIAN_ROWS = 9;

  /**
   * The rough spread is found in runs of at least this many rows, and at most the next many runs.
   */
  private static final int SPREAD_ROWS = 24;

  private static final int SPREAD_RUNS = 128;

  private RoughSurface() {}

  static double[] location(SpaceCells cells, double[] spread, Job job) {
    double[] narrow = cells.atFilledCells(job, cell -> medianAround(cells, cell, MEDIAN_ROWS));
    double[] far =
        Numbers.tabulate(
            cells.filled,
            cell ->
                Math.abs(cells.sample.y()[cells.starts[cell]] - narrow[cell])
                        > RoughCurve.FAR * spread[cell]
                    ? 1
                    : 0);
    double share = Numbers.sum(far) / cells.filled;
    int rows = RoughCurve.rowsForMedian(share);
    return rows <= MEDIAN_ROWS
        ? narrow
        : cells.atFilledCells(job, cell -> medianAround(cells, cell, rows));
  }

  private static double medianAround(SpaceCells cells, int cell, int rows) {
    int[] near = cells.around(cell, rows);
    int each = (4 * rows - 1) / near.length + 1;
    return Numbers.median(
        Arrays.stream(near)
            .flatMap(
                other -> IntStream.range(cells.starts[other], cells.starts[other + 1]).limit(each))
            .mapToDouble(row -> cells.sample.y()[row])
            .toArray());
  }

  /** Rows next to each other in the index are neighbours, so their difference is mostly noise. */
  static double[] spread(SpaceCells cells, Job job) {
    double[] y = cells.sample.y();
    int[] runs = cells.runs(Math.max(1, Math.min(SPREAD_RUNS, cells.sample.size() / SPREAD_ROWS)));
    double[] ofRuns = new double[runs.length - 1];
    job.forEach(
        ofRuns.length,
        run ->
            ofRuns[run] =
                typical(
                    IntStream.range(runs[run], runs[run + 1] - 1)
                        .mapToDouble(row -> Math.abs(y[row + 1] - y[row]) / Math.sqrt(2))
                        .toArray()));
    return cells.fromRuns(runs, ofRuns);
  }

  /** The mean of some distances, without the far ones. A run of one row has none. */
  private static double typical(double[] distances) {
    return distances.length == 0 ? 0 : RoughCurve.running(distances, distances.length)[0];
  }
}
