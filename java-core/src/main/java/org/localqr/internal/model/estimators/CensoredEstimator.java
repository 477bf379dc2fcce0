package org.localqr.internal.model.estimators;

import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.internal.censoring.Censoring;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.censoring.Unseen;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.TooFewRows;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.StandIns;
import org.localqr.internal.terms.TableRows;

/**
 * Censoring, as a step around any estimator: that is given {@link StandIns}, and never learns of
 * the marks.
 */
final class CensoredEstimator {
  /** The levels are compared with the follow-up at this many rows. */
  private static final int PROBES = 1000;

  /** Fits rows without marks. */
  interface Plain {
    FittedModel fit(Dataset data, FitSpec spec, Job job);
  }

  private CensoredEstimator() {}

  static FittedModel fit(Dataset data, FitSpec spec, Plain plain, Job job) {
    double[] sides = Marks.sides(data);
    double[] y = data.get(Role.RESPONSE).values().values().clone();
    double[] weights = data.weightsOrZero(spec.keepsGaps());
    int[] counts = new int[3];
    IntStream.range(0, y.length)
        .filter(row -> weights[row] > 0)
        .forEach(row -> counts[1 + (int) sides[row]]++);
    Supplier<double[]> ofMarked =
        () ->
            IntStream.range(0, y.length)
                .filter(row -> Math.abs(sides[row]) > 0)
                .mapToDouble(row -> y[row])
                .toArray();
    if (counts[0] + counts[2] == 0) {
      Censoring none = Censoring.NONE.with(ofMarked.get(), FollowUp.COMPLETE);
      return plain.fit(Marks.completed(data, none.standIns()), spec, job).censored(data, none);
    }
    requireSeen(counts[1], counts[0] + counts[2], data);
    FitSpec ofTerms = spec.forStandIns();
    TableRows table = TableRows.of(data, ofTerms, FitSpec.LEAST_ADAPTIVE_ROWS, job.part(0, 0.1));
    double[] drawn = StandIns.of(table, ofTerms, job.part(0.1, 0.65).muted());
    double[] bounds = spec.get(Option.BOUNDS);
    IntStream.range(0, drawn.length)
        .forEach(i -> y[table.sources()[i]] = Numbers.clamp(drawn[i], bounds[0], bounds[1]));
    Censoring censoring =
        new Censoring(
            counts[0],
            counts[2],
            ofMarked.get(),
            FollowUp.of(
                table.x(),
                table.axes()::isCategory,
                spec.periods(),
                table.sample(),
                table.sides(),
                job.quiet()));
    Dataset completed = Marks.completed(data, censoring.standIns());
    boolean hasOneX = spec.isCurve() && table.axes().lowest()[0] == table.axes().highest()[0];
    FittedModel fit =
        (hasOneX
                ? ProductLimit.fit(data, completed, spec, job.part(0.65, 1))
                : plain.fit(completed, spec, job.part(0.65, 1)))
            .censored(data, censoring);
    warnOfUnseen(fit, table, job);
    return fit;
  }

  private static void requireSeen(int seen, int censored, Dataset data) {
    if (seen < FitSpec.LEAST_ADAPTIVE_ROWS) {
      throw TooFewRows.exception(
          (seen == 0 ? "all " + censored : censored + " of the " + (seen + censored))
              + " rows of "
              + data.get(Role.RESPONSE).describe("y")
              + " are censored, but a fit needs at least "
              + FitSpec.LEAST_ADAPTIVE_ROWS
              + " values that are no limits; a mark is true where the value was not seen");
    }
  }

  private static void warnOfUnseen(FittedModel fit, TableRows table, Job job) {
    Points probes = new Points(table.x()).slice(0, Math.min(table.size(), PROBES));
    double[][] levels =
        Stream.of(fit.model().evaluateAll(fit.projection().of(probes), 0, job.quiet()))
            .map(level -> level[0])
            .toArray(double[][]::new);
    Unseen.of(fit.followUp(), probes, fit.spec().levels(), levels)
        .warn(probes.size(), table.size() > PROBES ? "rows that were checked" : "rows", job);
  }
}
