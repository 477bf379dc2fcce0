package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Compares two pilots of the same rows, by the check loss of each row when it is held out. */
final class PilotContest {
  /** The check loss is summed over these levels, whichever are asked for. */
  static final double[] LEVELS = {0.1, 0.5, 0.9};

  /** The plainer pilot stays unless its rival gains this many standard errors. */
  private static final double LEAST_GAIN = 0.5;

  /** This many standard errors on a part of the rows need no second look (Haybittle 1971). */
  static final double DECISIVE = 3;

  private PilotContest() {}

  static boolean isBetter(LocationScale rival, LocationScale plain, TableRows table, Job job) {
    return isBetter(gain(rival, plain, table, job));
  }

  static boolean isBetter(double gain) {
    return gain > LEAST_GAIN;
  }

  /** The loss that a rival saves, in standard errors. */
  static double gain(LocationScale rival, LocationScale plain, TableRows table, Job job) {
    SortedRows rows = table.sample();
    double[] gains = new double[rows.size()];
    // Only its levels can follow the zeros that one of the pilots leaves out.
    boolean isCorrected = rival.rows.hasHurdle() != plain.rows.hasHurdle();
    List<double[][]> levels =
        job.quiet().map(2, (i, own) -> heldOut(i == 0 ? plain : rival, table, isCorrected, own));
    for (int k = 0; k < LEVELS.length; k++) {
      CheckLoss loss = new CheckLoss(LEVELS[k]);
      double[] from = levels.get(0)[k];
      double[] to = levels.get(1)[k];
      Arrays.setAll(
          gains,
          row -> gains[row] + rows.weight(row) * loss.gain(rows.y()[row], from[row], to[row]));
    }
    double mean = Numbers.sum(gains) / gains.length;
    double squares = Arrays.stream(gains).map(gain -> Numbers.square(gain - mean)).sum();
    return mean == 0 ? 0 : mean * gains.length / Math.sqrt(squares);
  }

  /** By level and row. */
  private static double[][] heldOut(
      LocationScale fit, TableRows table, boolean isCorrected, Job job) {
    Stream<IntToDoubleFunction> levels;
    if (isCorrected) {
      SharedPilot pilot = new SharedPilot(fit, job);
      levels =
          Arrays.stream(LEVELS)
              .mapToObj(tau -> new LevelFit(pilot, new CheckLoss(tau), job)::heldOut);
    } else {
      levels =
          Arrays.stream(LEVELS)
              .map(fit.noise()::quantile)
              .mapToObj(height -> row -> fit.heldOutLevel(row, height));
    }
    return levels.map(level -> inUnits(level, fit.rows, table)).toArray(double[][]::new);
  }

  /** A level that passes the limit of a censored row loses nothing by it (Powell 1986). */
  private static double[] inUnits(IntToDoubleFunction latent, LatentRows rows, TableRows table) {
    return Numbers.tabulate(
        rows.y().length,
        row -> {
          double level = rows.response().value(rows.sum(latent.applyAsDouble(row)));
          double y = table.sample().y()[row];
          return table.sides()[row] * (level - y) > 0 ? y : level;
        });
  }
}
