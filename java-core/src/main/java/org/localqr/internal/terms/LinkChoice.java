package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import org.localqr.Link;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** Chooses between effects that add and effects that multiply, by the loss of held-out rows. */
final class LinkChoice {
  /**
   * A table of twice this size chooses by rough pilots on this many of its rows, whose order looks
   * random.
   */
  private static final int MOST_ROWS = 3000;

  /** The check loss is summed over these levels, whichever are asked for. */
  private static final double[] LEVELS = {0.1, 0.5, 0.9};

  /** The plainer model stays unless the log gains this many standard errors. */
  private static final double LEAST_GAIN = 0.5;

  /** A y with fewer positive values says only whether it is 0, and little of their size. */
  private static final int LEAST_VALUES = 2;

  private LinkChoice() {}

  /** The pilot with the link of the spec, or with the better one. */
  static LocationScale fit(TableRows table, PointMasses masses, FitSpec spec, Job job) {
    Link link = spec.get(Option.LINK);
    if (link != Link.AUTO || !mayMultiply(table, spec)) {
      return whole(table, masses, link == Link.LOG, spec, job);
    }
    boolean isWhole = table.size() <= 2 * MOST_ROWS;
    TableRows some = isWhole ? table : table.first(MOST_ROWS);
    double share = isWhole ? 1 : 2.0 * MOST_ROWS / (table.size() + 2 * MOST_ROWS);
    List<LocationScale> rivals =
        job.part(0, share / 2).map(2, (i, own) -> fit(some, masses, i == 1, !isWhole, spec, own));
    int best = better(rivals, some);
    // The wrong link has pairs even if the truth is a sum, so it gets them only if the other has
    // any.
    if (PairSearch.extend(rivals.get(best), spec, job.part(share / 2, share))) {
      PairSearch.extend(rivals.get(1 - best), spec, job.quiet());
      best = better(rivals, some);
    }
    return isWhole ? rivals.get(best) : whole(table, masses, best == 1, spec, job.part(share, 1));
  }

  private static int better(List<LocationScale> rivals, TableRows table) {
    return isBetter(rivals.get(1), rivals.get(0), table.sample()) ? 1 : 0;
  }

  private static LocationScale whole(
      TableRows table, PointMasses masses, boolean isLog, FitSpec spec, Job job) {
    LocationScale fit = fit(table, masses, isLog, false, spec, job.part(0, 0.7));
    PairSearch.extend(fit, spec, job.part(0.7, 1));
    return fit;
  }

  /** Neither a mean nor a bend survives the exponential. */
  private static boolean mayMultiply(TableRows table, FitSpec spec) {
    double[] y = table.sample().y();
    return !spec.target(0).isQuadratic()
        && !spec.hasConvexity()
        && Arrays.stream(y).allMatch(value -> value >= 0)
        && Arrays.stream(y).filter(value -> value > 0).distinct().limit(LEAST_VALUES + 1).count()
            > LEAST_VALUES;
  }

  private static LocationScale fit(
      TableRows table, PointMasses masses, boolean isLog, boolean isRough, FitSpec spec, Job job) {
    return new LocationScale(
        table.terms(spec, job.part(0, 0.05)),
        LatentRows.of(table.sample(), masses, isLog, !spec.target(0).isQuadratic()),
        table.sample().clusterTime(),
        isRough,
        job.part(0.05, 1));
  }

  private static boolean isBetter(LocationScale log, LocationScale identity, SortedRows rows) {
    double[] gains = new double[rows.size()];
    CheckLoss[] losses = Arrays.stream(LEVELS).mapToObj(CheckLoss::new).toArray(CheckLoss[]::new);
    NoiseDistribution ofLog = log.noise();
    NoiseDistribution ofIdentity = identity.noise();
    for (CheckLoss loss : losses) {
      double[] from = heldOut(identity, ofIdentity.quantile(loss.tau()));
      double[] to = heldOut(log, ofLog.quantile(loss.tau()));
      Arrays.setAll(
          gains,
          row -> gains[row] + rows.weight(row) * loss.gain(rows.y()[row], from[row], to[row]));
    }
    double mean = Numbers.sum(gains) / gains.length;
    double squares = Arrays.stream(gains).map(gain -> Numbers.square(gain - mean)).sum();
    return mean * gains.length > LEAST_GAIN * Math.sqrt(squares);
  }

  private static double[] heldOut(LocationScale fit, double height) {
    LatentRows rows = fit.rows;
    return Numbers.tabulate(
        rows.y().length, row -> rows.response().value(rows.sum(fit.heldOutLevel(row, height))));
  }
}
