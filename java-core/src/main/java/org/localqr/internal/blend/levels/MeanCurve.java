package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.pilot.Breaks;
import org.localqr.internal.blend.pilot.MeanBlend;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Responses;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/** The mean curve: the pilot, plus a least-squares blend of its residuals. */
public final class MeanCurve {
  /** The smallest window holds this many rows, and this share; finer detail is the pilot's job. */
  private static final int LEAST_ROWS = 32;

  private static final double SMALLEST_SHARE = 0.01;

  private static final int[] DEGREES = {0, 1, 2};

  private MeanCurve() {}

  public static CellCurve of(Pilot pilot, double redundancy, Job job) {
    Cells cells = pilot.cells;
    double[] variances = variances(pilot, job.quiet());
    Responses responses = new Responses(cells.size());
    cells.forEach(
        job.quiet(),
        cell -> {
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            responses.add(
                cells.folds.of(row),
                cell,
                pilot.residual(row, cell) * pilot.spread()[cell],
                cells.sample.weight(row) / redundancy / variances[cell]);
          }
        });
    MeanBlend blend =
        new MeanBlend(
            cells,
            responses,
            Breaks.none(cells.size()),
            DEGREES,
            pilot.windows,
            Math.max(
                Math.max(LEAST_ROWS, cells.folds.leastRows()),
                SMALLEST_SHARE * cells.sample.size()),
            MeanBlend.Use.CORRECTION,
            job);
    return new CellCurve(
        sum(pilot.centre().curve(), blend.curve()),
        order -> sum(pilot.centre().shapeVariances(order), blend.variances(order)));
  }

  /** The pilot's spread ignores far rows and vanishes in a point mass, but a mean feels both. */
  private static double[] variances(Pilot pilot, Job job) {
    Cells cells = pilot.cells;
    int[] runs = cells.runs((int) (cells.sample.size() / Cells.nearby(cells.sample.size())));
    double[] squares = new double[runs.length - 1];
    job.forEach(
        squares.length,
        run -> {
          for (int row = runs[run], cell = cells.cellOf(row); row < runs[run + 1]; row++) {
            cell = cells.cellOf(row, cell);
            squares[run] += Numbers.square(pilot.residual(row, cell) * pilot.spread()[cell]);
          }
          squares[run] /= runs[run + 1] - runs[run];
        });
    double[] smooth = cells.fromRuns(runs, squares);
    return Numbers.tabulate(
        smooth.length, cell -> Math.max(smooth[cell], Numbers.square(pilot.spread()[cell])));
  }

  private static double[] sum(double[] first, double[] second) {
    return Numbers.tabulate(first.length, cell -> first[cell] + second[cell]);
  }
}
