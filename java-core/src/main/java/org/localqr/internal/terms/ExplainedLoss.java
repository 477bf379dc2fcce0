package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.run.Job;

/** For each term, 1 - (the loss with it) / (the loss with it held at its average). */
public final class ExplainedLoss {
  /** The losses are summed over about this many rows. */
  private static final int MOST_ROWS = 100_000;

  private ExplainedLoss() {}

  public static double[] of(
      SumCurves curves, int level, LossFunction target, TableRows table, Job job) {
    Points points = new Points(table.x());
    double[] point = new double[table.x().length];
    double[] sums = new double[point.length + curves.pairs.size()];
    double[] without = new double[sums.length];
    double with = 0;
    for (int row = 0; row < table.size(); row += 1 + table.size() / MOST_ROWS) {
      job.checkCancelled();
      double y = table.sample().y()[row];
      double weight = table.sample().weight(row);
      with += weight * target.of(y - curves.value(level, points.read(row, point)));
      curves.withoutEach(level, point, sums);
      for (int term = 0; term < sums.length; term++) {
        without[term] += weight * target.of(y - curves.response.value(sums[term]));
      }
    }
    double least = with;
    return Arrays.stream(without).map(loss -> loss > least ? 1 - least / loss : 0).toArray();
  }
}
