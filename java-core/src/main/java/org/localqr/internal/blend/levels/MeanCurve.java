package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Breaks;
import org.localqr.internal.blend.pilot.LeastSquaresSmoother;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.pilot.PilotErrors;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.numeric.Draws;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The mean curve: the pilot, plus a least-squares blend of its residuals. */
public final class MeanCurve {
  /** The smallest window holds this many rows, so that no outlier carries a mean. */
  private static final int LEAST_ROWS = 32;

  /** And this share of the rows; finer detail is the pilot's job. */
  private static final double SMALLEST_SHARE = 0.01;

  /** A cubic would add only variance to a correction. */
  private static final int[] DEGREES = {0, 1, 2};

  private MeanCurve() {}

  public static BinnedCurve of(Pilot pilot, double designEffect, Job job) {
    Bins bins = pilot.bins;
    double[] variances = variances(pilot, job.quiet());
    BinnedResponses responses = new BinnedResponses(bins.size());
    bins.forEach(
        job.quiet(),
        bin -> {
          for (int row = bins.starts[bin]; row < bins.starts[bin + 1]; row++) {
            responses.add(
                bins.folds.of(row),
                bin,
                pilot.residual(row, bin) * pilot.spread()[bin],
                bins.sample.weight(row) / designEffect / variances[bin]);
          }
        });
    LeastSquaresSmoother blend =
        new LeastSquaresSmoother(
            bins,
            responses,
            Breaks.given(bins),
            DEGREES,
            pilot.windows,
            Math.max(
                Math.max(LEAST_ROWS, bins.folds.leastRows()), SMALLEST_SHARE * bins.sample.size()),
            LeastSquaresSmoother.Use.PLAIN,
            job);
    return new BinnedCurve(
        sum(pilot.centre().shown, blend.shown),
        own -> {
          PilotErrors shared = pilot.errors(own);
          Draws ofPilot = shared.ofNoise(bin -> 0);
          return new CurveErrors(
              blend
                  .errors(shared.noiseOf(e -> e), own)
                  .plus(1, ofPilot)
                  .plus(-1, blend.smoothed(ofPilot, own)),
              shared.ofChoice(bin -> 0).and(blend.errorsOfChoice()));
        });
  }

  /** The pilot's spread ignores far rows and vanishes in a point mass, but a mean feels both. */
  private static double[] variances(Pilot pilot, Job job) {
    Bins bins = pilot.bins;
    int[] runs = bins.runs((int) (bins.sample.size() / Bins.nearby(bins.sample.size())));
    double[] squares = new double[runs.length - 1];
    job.forEach(
        squares.length,
        run -> {
          for (int row = runs[run], bin = bins.binOf(row); row < runs[run + 1]; row++) {
            bin = bins.binOf(row, bin);
            squares[run] += Numbers.square(pilot.residual(row, bin) * pilot.spread()[bin]);
          }
          squares[run] /= runs[run + 1] - runs[run];
        });
    double[] smooth = bins.fromRuns(runs, squares);
    return Numbers.tabulate(
        smooth.length, bin -> Math.max(smooth[bin], Numbers.square(pilot.spread()[bin])));
  }

  private static double[] sum(double[] first, double[] second) {
    return Numbers.tabulate(first.length, bin -> first[bin] + second[bin]);
  }
}
