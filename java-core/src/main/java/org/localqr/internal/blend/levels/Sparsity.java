package org.localqr.internal.blend.levels;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;
import org.localqr.internal.run.Job;

/**
 * The sparsity 1 / f(Q(tau | x)) along x (Tukey 1965). In each run of rows it is a
 * nearest-neighbour estimate: twice the distance within which a share of the rows lie around the
 * level, over that share. Outliers play no part.
 */
final class Sparsity {
  /** A run is long enough for this many of its rows to lie beyond the level. */
  private static final double TAIL_ROWS = 6;

  /** The share is this multiple of tau (1 - tau): half of the rows at the median. */
  private static final double NEAREST = 2;

  /** It holds at least this many rows, as a distance to fewer is too noisy. */
  private static final double LEAST_ROWS = 3;

  /**
   * A run is also at least this share of the rows that count as nearby, so it grows with the data.
   */
  private static final double NEARBY_SHARE = 0.5;

  private record OfRun(double factor, boolean isInSpreads) {}

  private Sparsity() {}

  /** For weights and tests, which must be able to overrule the pilot, and so ignore its spread. */
  static double[] atBins(Pilot pilot, double tau, Job job) {
    return estimate(pilot, tau, false, job);
  }

  /**
   * For errors. A far level has long runs, along which the spread may change manyfold. So this one
   * counts in spreads, unless the level is flat there.
   */
  static double[] followingSpread(Pilot pilot, double tau, Job job) {
    return estimate(pilot, tau, true, job);
  }

  private static double[] estimate(Pilot pilot, double tau, boolean followsSpread, Job job) {
    int n = pilot.bins.sample.size();
    double rows = Math.max(TAIL_ROWS / Numbers.tail(tau), NEARBY_SHARE * Bins.nearby(n));
    int[] runs = pilot.bins.runs((int) Math.max(1, n / rows));
    List<OfRun> found =
        job.map(
            runs.length - 1, (i, own) -> ofRun(pilot, tau, followsSpread, runs[i], runs[i + 1]));
    int[] known =
        IntStream.range(0, found.size()).filter(i -> !Double.isNaN(found.get(i).factor)).toArray();
    if (known.length == 0) {
      return pilot.spread();
    }
    double[] places = Arrays.stream(known).asDoubleStream().toArray();
    Function<ToDoubleFunction<OfRun>, double[]> alongBins =
        part -> {
          double[] values = Arrays.stream(known).mapToObj(found::get).mapToDouble(part).toArray();
          return pilot.bins.fromRuns(
              runs, Numbers.tabulate(found.size(), i -> Numbers.interpolate(places, values, i)));
        };
    double[] logs = alongBins.apply(run -> Math.log(run.factor));
    double[] powers = alongBins.apply(run -> run.isInSpreads ? 1 : 0);
    return Numbers.tabulate(
        logs.length, bin -> Math.exp(logs[bin] + powers[bin] * Math.log(pilot.spread()[bin])));
  }

  /** The factor is NaN if all rows lie on the level. */
  private static OfRun ofRun(Pilot pilot, double tau, boolean followsSpread, int from, int to) {
    SortedRows rows = pilot.bins.sample;
    RowRun run = new RowRun(pilot, tau);
    run.cover(from, to);
    WeightedValues distances = new WeightedValues();
    double[] tiedAndBelow = new double[2];
    run.probe(
        (row, bin, distance) -> {
          if (rows.y()[row] == run.yOnLevel()) {
            tiedAndBelow[0] += rows.weight(row);
          } else {
            tiedAndBelow[1] += distance < 0 ? rows.weight(row) : 0;
            distances.add(
                row,
                Math.abs(distance) / (followsSpread && !run.isFlat() ? pilot.spread()[bin] : 1),
                rows.weight(row));
          }
        });
    if (distances.size() == 0) {
      return new OfRun(Double.NaN, false);
    }
    double total = tiedAndBelow[0] + distances.totalWeight();
    double below = tiedAndBelow[1] / total;
    // An atom at the level counts only by the mass that it has on both sides of tau.
    double held = 2 * Math.max(0, Math.min(tau - below, below + tiedAndBelow[0] / total - tau));
    double near = Numbers.clamp(LEAST_ROWS / distances.size(), NEAREST * tau * (1 - tau), 1);
    double share = held + near * distances.totalWeight() / total;
    return new OfRun(
        Math.max(2 * distances.quantile(near) / share, Standardisation.NEGLIGIBLE),
        followsSpread && !run.isFlat());
  }
}
