package org.localqr.internal.blend.levels;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.windows.Coreset;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;
import org.localqr.internal.run.Job;

/**
 * Makes the {@link Coreset} of one level. A small sample keeps all its rows. A large one is cut
 * into runs of neighbouring rows, and keeps a few order statistics around each run's own quantile.
 * Rows further out count only by their side, so little is lost, and the cost of a fit stops
 * growing.
 */
final class CoresetBuilder {
  /** Two on each side of the quantile let a fit move within a run's error. */
  private static final int POINTS_PER_RUN = 4;

  /** Up to this many rows, all are kept: runs would be too short to tell much. */
  private static final int WHOLE_ROWS = 1750;

  /** The points span this many standard errors of a run's quantile, to each side. */
  private static final double SPAN = 2.5;

  private CoresetBuilder() {}

  /** A row that stands for some of the weight of its run. */
  private record Point(int row, int fold, double weight, boolean isFlat) {}

  static Coreset coreset(Pilot pilot, double tau, double designEffect, Job job) {
    Bins bins = pilot.bins;
    Coreset coreset =
        bins.sample.size() <= Math.max(WHOLE_ROWS, POINTS_PER_RUN * bins.coresetRuns())
            ? whole(bins, tau, designEffect)
            : ofRuns(pilot, tau, designEffect, job);
    return coreset.finished();
  }

  private static Coreset whole(Bins bins, double tau, double designEffect) {
    Coreset coreset = new Coreset(bins, tau, designEffect, bins.sample.size());
    for (int row = 0; row < coreset.size(); row++) {
      coreset.set(row, row, bins.folds.of(row), bins.sample.weight(row));
    }
    return coreset;
  }

  /** Independent rows take turns in the folds run by run. Dependent ones form runs fold by fold. */
  private static Coreset ofRuns(Pilot pilot, double tau, double designEffect, Job job) {
    Bins bins = pilot.bins;
    int parts = bins.folds.areInterleaved() ? 1 : Bins.FOLDS;
    int[] runs = bins.runs(bins.coresetRuns() / parts);
    int count = runs.length - 1;
    double rowsPerRun = (double) runs[count] / count / parts;
    double evidence = rowsPerRun / designEffect / bins.folds.rowsPerIndependent();
    // One more row allows for the skew of a binomial count with a small mean.
    double reach = SPAN * Math.sqrt(tau * (1 - tau) / evidence) + 1 / evidence;
    double lowest = Math.max(0, tau - reach);
    double span = Math.min(1, tau + reach) - lowest;
    double dither = Math.min(span / POINTS_PER_RUN, 1 / evidence);
    Point[][] chosen = new Point[count * parts][];
    job.forRanges(
        count,
        (int) (Job.ROWS_PER_TASK / rowsPerRun / parts) + 1,
        (from, to) -> {
          RowRun run = new RowRun(pilot, tau);
          for (int i = from * parts; i < to * parts; i++) {
            if (i % parts == 0) {
              run.cover(runs[i / parts], runs[i / parts + 1]);
            }
            int fold = i % Bins.FOLDS;
            double first = lowest + dither * (Numbers.scattered(i) - 0.5);
            chosen[i] =
                choose(run.ranked(parts == 1 ? Bins.ALL : fold), first, span, fold, run.isFlat());
          }
        });
    List<Point> points =
        Arrays.stream(chosen)
            .flatMap(Arrays::stream)
            .sorted(Comparator.comparingInt(Point::row))
            .toList();
    Coreset coreset = new Coreset(bins, tau, lowest, span, designEffect, points.size());
    for (int i = 0; i < points.size(); i++) {
      Point point = points.get(i);
      coreset.set(i, point.row, point.fold, point.weight);
      coreset.rises[i] = point.isFlat ? 0 : pilot.rise(point.row, coreset.binOf[i]);
    }
    return coreset;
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
