package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.data.WeightedValues;
import org.localqr.internal.run.Job;

/**
 * The inverse density of y at one level, along x. It comes from the rows nearest to the level, so
 * far rows play no part.
 */
final class Sparsity {
  /** A run holds this many rows beyond the level, or half of n to this power if that is more. */
  private static final double TAIL_ROWS = 6;

  private static final double POWER = 0.7;

  /** The nearest rows are this multiple of tau (1 - tau) of a run, and at least the next many. */
  private static final double NEAREST = 2;

  private static final double LEAST_ROWS = 3;

  private Sparsity() {}

  static double[] atCells(Pilot pilot, double tau, Job job) {
    int n = pilot.cells.sample.size();
    double rows = Math.max(TAIL_ROWS / Numbers.tail(tau), Math.pow(n, POWER) / 2);
    int[] runs = pilot.cells.runs((int) Math.max(1, n / rows));
    double[] logs = new double[runs.length - 1];
    job.forEach(logs.length, i -> logs[i] = Math.log(ofRun(pilot, tau, runs[i], runs[i + 1])));
    int[] known = IntStream.range(0, logs.length).filter(i -> !Double.isNaN(logs[i])).toArray();
    if (known.length == 0) {
      return pilot.spread;
    }
    double[] places = Arrays.stream(known).asDoubleStream().toArray();
    double[] values = Arrays.stream(known).mapToDouble(i -> logs[i]).toArray();
    Arrays.setAll(logs, i -> Numbers.interpolate(places, values, i));
    return Arrays.stream(pilot.cells.fromRuns(runs, logs)).map(Math::exp).toArray();
  }

  /** NaN if all rows lie on the level. */
  private static double ofRun(Pilot pilot, double tau, int from, int to) {
    Sample rows = pilot.cells.sample;
    Run run = new Run(pilot, tau);
    run.cover(from, to);
    WeightedValues distances = new WeightedValues();
    double[] tied = new double[1];
    run.probe(
        (row, cell, distance) -> {
          if (distance == 0) {
            tied[0] += rows.weight(row);
          } else {
            distances.add(row, Math.abs(distance), rows.weight(row));
          }
        });
    if (distances.size() == 0) {
      return Double.NaN;
    }
    double near = Numbers.clamp(LEAST_ROWS / distances.size(), NEAREST * tau * (1 - tau), 1);
    double share = (tied[0] + near * distances.totalWeight()) / (tied[0] + distances.totalWeight());
    // Rows on the level pin a curve to it, as a higher density would.
    double untied = distances.totalWeight() / (tied[0] + distances.totalWeight());
    return Math.max(2 * distances.quantile(near) / share * untied, Pilot.SILENT);
  }
}
