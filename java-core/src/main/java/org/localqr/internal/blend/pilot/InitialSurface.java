package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.bins.SpaceBins;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.WindowLayout;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The {@link InitialCurve} of several predictors. */
final class InitialSurface {
  /** The first centre is the median of at least this many rows nearby. */
  private static final int MEDIAN_ROWS = 9;

  /** The first spread is found in runs of at least this many rows, enough for a robust mean. */
  private static final int SPREAD_ROWS = 24;

  /** There are at most this many runs, as the spread needs less detail than the centre. */
  private static final int SPREAD_RUNS = 128;

  private InitialSurface() {}

  static double[] location(SpaceBins bins, double[] spread, Job job) {
    double[] narrow = bins.atFilledBins(job, bin -> medianAround(bins, bin, MEDIAN_ROWS));
    double[] far =
        Numbers.tabulate(
            bins.filled,
            bin ->
                Math.abs(bins.sample.y()[bins.starts[bin]] - narrow[bin])
                        > InitialCurve.FAR * spread[bin]
                    ? 1
                    : 0);
    double share = Numbers.sum(far) / bins.filled;
    int rows = InitialCurve.rowsForMedian(share);
    return rows <= MEDIAN_ROWS
        ? narrow
        : bins.atFilledBins(job, bin -> medianAround(bins, bin, rows));
  }

  private static double medianAround(SpaceBins bins, int bin, int rows) {
    int[] near = bins.around(bin, rows);
    int each = (4 * rows - 1) / near.length + 1;
    return Numbers.median(
        Arrays.stream(near)
            .flatMap(
                other -> IntStream.range(bins.starts[other], bins.starts[other + 1]).limit(each))
            .mapToDouble(row -> bins.sample.y()[row])
            .toArray());
  }

  /** Rows next to each other in the index are neighbours, so their difference is mostly noise. */
  static double[] spread(SpaceBins bins, Job job) {
    double[] y = bins.sample.y();
    int[] runs = bins.runs(Math.max(1, Math.min(SPREAD_RUNS, bins.sample.size() / SPREAD_ROWS)));
    double[] ofRuns = new double[runs.length - 1];
    job.forEach(
        ofRuns.length,
        run ->
            ofRuns[run] =
                typical(
                    IntStream.range(runs[run], runs[run + 1] - 1)
                        .mapToDouble(row -> Math.abs(y[row + 1] - y[row]) / Math.sqrt(2))
                        .toArray()));
    return bins.fromRuns(runs, ofRuns);
  }

  /** The mean of some distances, without the far ones. A run of one row has none. */
  private static double typical(double[] distances) {
    return distances.length == 0 ? 0 : InitialCurve.running(distances, distances.length)[0];
  }

  record Steps(SpaceBins bins) implements PilotSteps {
    @Override
    public WindowLayout windows(Smoothing smoothing, Job job) {
      return WindowLayout.inSpace(bins, smoothing.kernel(), smoothing.smoothness(), job);
    }

    @Override
    public double[] initialSpread(Job job) {
      return spread(bins, job);
    }

    @Override
    public double[] initialCentre(double[] spread, Job job) {
      return location(bins, spread, job);
    }

    /** A surface is not searched for breaks: small windows follow its edges. */
    @Override
    public Breaks breaks(BinnedResponses responses, Job job) {
      return Breaks.given(bins);
    }

    @Override
    public Bins refined(Refinement.Residuals residuals, int[] pieces, Job job) {
      return bins;
    }
  }
}
