package org.localqr.internal.query;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.run.Job;

/** The {@link SummaryRows} of a model, and sums over them. */
record FittedRows(
    Model model, SortedRows rows, BiFunction<Integer, Integer, double[][]> curves, Points probes) {

  /** Curves are evaluated at this many rows at once. */
  private static final int BLOCK = 1 << 16;

  /** Weighted sums over a run of rows. */
  static final class Tally {
    double weight;
    double squaredWeight;
    double below;
    double loss;

    private void add(double y, double curve, double rowWeight, LossFunction target) {
      count(shareBelow(y, curve, target.tau()), rowWeight);
      loss += rowWeight * target.of(y - curve);
    }

    void count(double shareBelow, double rowWeight) {
      weight += rowWeight;
      squaredWeight += rowWeight * rowWeight;
      below += rowWeight * shareBelow;
    }
  }

  /** A row on the curve counts as below it by the share tau. */
  static double shareBelow(double y, double curve, double tau) {
    return Math.abs(y - curve) <= 1e-13 * Math.abs(y) ? tau : y < curve ? 1 : 0;
  }

  static FittedRows of(Model fitted, Job job) {
    Model model = fitted.forChecks(job.quiet());
    Job ofCurves = model.isStored() ? job.quiet() : job;
    SummaryRows found =
        model.summaryRows(points -> Predictions.at(model, points, 0, ofCurves), job);
    return new FittedRows(model, found.rows(), found.curves(), found.probes());
  }

  /** For each level, the sums over the runs of rows that end at its {@code ends}. */
  Tally[][] tally(int[][] ends) {
    Tally[][] tallies =
        Arrays.stream(ends)
            .map(ofLevel -> Stream.generate(Tally::new).limit(ofLevel.length).toArray(Tally[]::new))
            .toArray(Tally[][]::new);
    for (int from = 0; from < rows.size(); from += BLOCK) {
      double[][] values = curves.apply(from, Math.min(rows.size(), from + BLOCK));
      for (int level = 0; level < ends.length; level++) {
        LossFunction target = model.spec().target(level);
        for (int i = 0, run = 0; i < values[level].length; i++) {
          while (ends[level][run] <= from + i) {
            run++;
          }
          double y = rows.y()[from + i];
          tallies[level][run].add(y, values[level][i], rows.weight(from + i), target);
        }
      }
    }
    return tallies;
  }
}
