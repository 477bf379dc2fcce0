package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import org.localqr.Link;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.run.Job;

/** Chooses between effects that add and effects that multiply, by the loss of held-out rows. */
final class LinkChoice {
  /**
   * A table of over twice this size first compares rough pilots on this many of its rows, whose
   * order looks random.
   */
  private static final int FIRST_ROWS = 3000;

  /** A y with fewer positive values says only whether it is 0, and little of their size. */
  private static final int LEAST_VALUES = 2;

  private LinkChoice() {}

  /** The pilot with the link of the spec, or with the better one. */
  static LocationScale fit(TableRows table, PointMasses masses, FitSpec spec, Job job) {
    Link link = spec.get(Option.LINK);
    if (link != Link.AUTO || !mayMultiply(table, spec)) {
      return whole(table, masses, link == Link.LOG, spec, job);
    }
    boolean isWhole = table.size() <= 2 * FIRST_ROWS;
    double share = isWhole ? 1 : 2.0 * FIRST_ROWS / (table.size() + 2 * FIRST_ROWS);
    TableRows some = isWhole ? table : table.first(FIRST_ROWS);
    List<LocationScale> sums = both(some, masses, !isWhole, spec, job.part(0, share / 2));
    double gain = PilotContest.gain(sums.get(1), sums.get(0), some, job);
    // The bands of a large table are narrow enough to show even a slightly wrong link.
    if (!isWhole && Math.abs(gain) < PilotContest.DECISIVE) {
      some = table.first((int) Math.sqrt(2.0 * FIRST_ROWS * table.size()));
      sums = both(some, masses, true, spec, job.quiet());
      gain = PilotContest.gain(sums.get(1), sums.get(0), some, job);
    }
    LocationScale first = sums.get(PilotContest.isBetter(gain) ? 1 : 0);
    LocationScale best = PairSearch.extended(first, some, spec, job.part(share / 2, share));
    // The wrong link has pairs even if the truth is a sum, so it gets them only if the other has
    // any.
    if (best != first) {
      LocationScale second =
          PairSearch.extended(sums.get(isLog(first) ? 0 : 1), some, spec, job.quiet());
      best = isLog(first) ? better(second, best, some, job) : better(best, second, some, job);
    }
    return isWhole ? best : whole(table, masses, isLog(best), spec, job.part(share, 1));
  }

  /** Plain sums: under the identity, and then under the log. */
  private static List<LocationScale> both(
      TableRows table, PointMasses masses, boolean isRough, FitSpec spec, Job job) {
    return job.map(2, (i, own) -> fit(table, masses, i == 1, isRough, spec, own));
  }

  private static boolean isLog(LocationScale fit) {
    return fit.rows.response().isLog;
  }

  private static LocationScale better(
      LocationScale identity, LocationScale log, TableRows table, Job job) {
    return PilotContest.isBetter(log, identity, table, job) ? log : identity;
  }

  private static LocationScale whole(
      TableRows table, PointMasses masses, boolean isLog, FitSpec spec, Job job) {
    return PairSearch.extended(
        fit(table, masses, isLog, false, spec, job.part(0, 0.7)), table, spec, job.part(0.7, 1));
  }

  /** Neither a mean nor a bend survives the exponential. */
  private static boolean mayMultiply(TableRows table, FitSpec spec) {
    double[] y = table.possible();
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
        LatentRows.of(table, masses, isLog, !spec.target(0).isQuadratic()),
        table.sample().clusterTime(),
        isRough,
        job.part(0.05, 1));
  }
}
