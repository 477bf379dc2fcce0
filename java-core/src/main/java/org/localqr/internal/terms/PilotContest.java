package org.localqr.internal.terms;

import java.util.Arrays;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.numeric.Numbers;

/** Compares two pilots of the same rows, by the check loss of each row when it is held out. */
final class PilotContest {
  /** The check loss is summed over these levels, whichever are asked for. */
  static final double[] LEVELS = {0.1, 0.5, 0.9};

  /** The plainer pilot stays unless its rival gains this many standard errors. */
  private static final double LEAST_GAIN = 0.5;

  private PilotContest() {}

  static boolean isBetter(LocationScale rival, LocationScale plain, TableRows table) {
    SortedRows rows = table.sample();
    double[] gains = new double[rows.size()];
    CheckLoss[] losses = Arrays.stream(LEVELS).mapToObj(CheckLoss::new).toArray(CheckLoss[]::new);
    NoiseDistribution ofRival = rival.noise();
    NoiseDistribution ofPlain = plain.noise();
    for (CheckLoss loss : losses) {
      double[] from = heldOut(plain, table, ofPlain.quantile(loss.tau()));
      double[] to = heldOut(rival, table, ofRival.quantile(loss.tau()));
      Arrays.setAll(
          gains,
          row -> gains[row] + rows.weight(row) * loss.gain(rows.y()[row], from[row], to[row]));
    }
    double mean = Numbers.sum(gains) / gains.length;
    double squares = Arrays.stream(gains).map(gain -> Numbers.square(gain - mean)).sum();
    return mean * gains.length > LEAST_GAIN * Math.sqrt(squares);
  }

  /** A level that passes the limit of a censored row loses nothing by it (Powell 1986). */
  private static double[] heldOut(LocationScale fit, TableRows table, double height) {
    LatentRows rows = fit.rows;
    return Numbers.tabulate(
        rows.y().length,
        row -> {
          double level = rows.response().value(rows.sum(fit.heldOutLevel(row, height)));
          double y = table.sample().y()[row];
          return table.sides()[row] * (level - y) > 0 ? y : level;
        });
  }
}
