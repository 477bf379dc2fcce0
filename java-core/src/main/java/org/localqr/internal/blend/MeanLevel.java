package org.localqr.internal.blend;

import org.localqr.internal.run.Job;

/** The mean curve: the pilot, plus a least-squares blend of its residuals. */
final class MeanLevel {
  /** The smallest window holds this many rows, and this share; finer detail is the pilot's job. */
  private static final int LEAST_ROWS = 32;

  private static final double SMALLEST_SHARE = 0.01;

  private static final int[] DEGREES = {0, 1, 2};

  /** The residuals are usually flat, so a correction must earn its place more than the pilot. */
  private static final double CAUTION = 2;

  private MeanLevel() {}

  static Level of(Pilot pilot, Job job) {
    Cells cells = pilot.cells;
    double precision = 1 / pilot.residualVariance();
    Responses responses = new Responses(cells.size());
    cells.forEach(
        job.quiet(),
        cell -> {
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            responses.add(
                Cells.fold(row),
                cell,
                pilot.residual(row, cell),
                precision * cells.sample.weight(row));
          }
        });
    MeanBlend blend =
        new MeanBlend(
            cells,
            responses,
            Breaks.none(cells.size()),
            DEGREES,
            pilot.kernel,
            Math.max(LEAST_ROWS, SMALLEST_SHARE * cells.sample.size()),
            CAUTION,
            job);
    return new Level(
        pilot.plusSpreads(blend.curve()),
        () -> pilot.variancePlusSpreads(blend.curve(), blend.variances()));
  }
}
