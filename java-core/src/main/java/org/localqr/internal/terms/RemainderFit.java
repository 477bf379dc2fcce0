package org.localqr.internal.terms;

import static org.localqr.internal.terms.PilotContest.LEVELS;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.forest.Forest;
import org.localqr.internal.terms.forest.Grove;
import org.localqr.internal.terms.forest.Growth;

/**
 * Grows the forests of the {@link LocalQuantiles}, and calibrates each level on the rows that are
 * out of their bags.
 */
public final class RemainderFit {
  /**
   * Tuned on half of the real tables of docs/interactions.md, where little depends on any of them.
   */
  static final Growth WHOLE = new Growth(32, 0.7, 3, 0.5, 2, 24_000, 1);

  /**
   * The trees of a compact forest keep this many values in all, so that two forests stay under 5
   * MB.
   */
  private static final int COMPACT_VALUES = 240_000;

  /** A spread takes this many times the rows that a centre does. */
  private static final double SIZE_LEAVES = 5;

  /** A remainder that has not passed the test must remove this share of the held-out loss. */
  private static final double LEAST_GAIN = 0.015;

  final LocalQuantiles local;

  /** Whether the terms miss only the spread, so that the trees of residuals follow their sizes. */
  final boolean followsSizes;

  private final SharedPilot pilot;
  private final RemainderRows rows;
  private final Growth growth;
  private final IntToDoubleFunction heldOutMedian;

  /**
   * Leaves pool ten rows. Better cuts, and as many trees as can keep the rows in pairs, make up for
   * part of that. Eight trees lack each row.
   */
  static Growth compact(int rows) {
    int trees = Integer.highestOneBit((int) Numbers.clamp(2.5 * COMPACT_VALUES / rows, 32, 128));
    return new Growth(trees, 1 - 8.0 / trees, 10, 1, 3, COMPACT_VALUES / trees, 2);
  }

  /** What the test finds, if the options allow a remainder. */
  static Optional<RemainderScreen.Finding> screened(TermEstimator terms, TableRows table, Job job) {
    // Levels that must stay convex cannot be put in order, as a forest's would have to be.
    if (!terms.spec.get(Option.INTERACTIONS).seeksRemainder() || terms.spec.hasConvexity()) {
      return Optional.empty();
    }
    if (RemainderRows.freeAxes(terms).length < 2) {
      return Optional.empty();
    }
    // Without the centre, which has seen the rows that the test holds out.
    return Optional.of(
        RemainderScreen.of(
            count -> RemainderRows.coded(terms, table, count, null, job.quiet()),
            terms.pilot.fit,
            job.quiet()));
  }

  /** Empty unless held-out rows show one. */
  static Optional<RemainderFit> of(
      TermEstimator terms, TableRows table, RemainderScreen.Finding found, Job job) {
    boolean hasPassed =
        found == RemainderScreen.Finding.RESIDUALS || found == RemainderScreen.Finding.SIZES;
    // With pairs, the truth is no sum, and whole forests may find what the test's few trees missed.
    if (!hasPassed && terms.pairs.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
            new RemainderFit(terms, table, WHOLE, found == RemainderScreen.Finding.SIZES, job))
        .filter(fit -> fit.local.explained() > (hasPassed ? 0 : LEAST_GAIN));
  }

  RemainderFit(TermEstimator terms, TableRows table, Growth wanted, boolean followsSizes, Job job) {
    this.followsSizes = followsSizes;
    pilot = terms.pilot;
    LatentRows latent = pilot.fit.rows;
    List<LevelFit> levels =
        job.part(0, 0.2)
            .map(
                LEVELS.length,
                (k, part) -> new LevelFit(terms.pilot, new CheckLoss(LEVELS[k]), part));
    SumCurves median =
        terms.curves(terms.spec.withLevels(0.5), List.of(terms.stored(levels.get(1), job.quiet())));
    rows = new RemainderRows(terms, table, median, job.quiet());
    heldOutMedian = heldOut(levels.get(1));
    double[] y = rows.y;
    // A compact forest's leaves may only grow.
    growth =
        wanted.forRows(
            y.length,
            Math.max(
                wanted.pooled() > 1 ? 1 : 0, Numbers.square(terms.spec.get(Option.SMOOTHNESS))));
    double[] left =
        Numbers.tabulate(y.length, row -> (y[row] - rows.centres[row]) / rows.spreads[row]);
    Forest ofResiduals =
        (followsSizes
                ? new Grove(
                    rows.coded,
                    left,
                    Arrays.stream(left).map(Math::abs).toArray(),
                    growth.forRows(0, SIZE_LEAVES),
                    job.part(0.2, 0.55))
                : new Grove(rows.coded, left, left, growth, job.part(0.2, 0.55)))
            .ofErrors(job.quiet());
    Forest ofResponse =
        new Grove(rows.coded, y, y, growth, job.part(0.55, 0.9)).ofResponses(job.quiet());

    double[] sorted = Numbers.sorted(left);
    double width =
        Math.max(
            Numbers.quantile(sorted, 1 - LocalQuantiles.DECILE)
                - Numbers.quantile(sorted, LocalQuantiles.DECILE),
            SpreadFit.LEAST * latent.unit());
    LocalQuantiles all =
        new LocalQuantiles(
            median,
            rows.coded.features(),
            ofResiduals,
            ofResponse,
            new double[] {1, 1, 1},
            width,
            0);
    local =
        new Stacking(all, growth, rows, latent, levels, table, job.part(0.9, 1))
            .weigh(all, job.quiet());
  }

  /**
   * At the held-out rows.
   *
   * @param levels for each level and row, on the scale of the link
   */
  record Calibrated(Remainder remainder, double[][] levels, double[] widths) {}

  /** A level at the held-out rows, without the rest of its fit, which is large. */
  IntToDoubleFunction heldOut(LevelFit level) {
    double[] values = Numbers.tabulate(rows.heldOut, level::heldOut);
    return row -> values[row];
  }

  /** {@code ofTerms} gives each level of the terms at a held-out row, in the units of the pilot. */
  Calibrated calibrated(double[] taus, List<IntToDoubleFunction> ofTerms, Job job) {
    double[][] levels = new double[taus.length][rows.heldOut];
    double[] widths = new double[rows.heldOut];
    rows.forEachHeldOut(
        local,
        growth,
        1,
        (reader, row) -> {
          widths[row] = reader.width();
          for (int k = 0; k < taus.length; k++) {
            levels[k][row] =
                reader.mixed(taus[k], pilot.fit.rows.sum(ofTerms.get(k).applyAsDouble(row)));
          }
        },
        job);
    double[] shifts = new double[taus.length];
    for (int k = 0; k < taus.length; k++) {
      shifts[k] = Double.isNaN(taus[k]) ? 0 : rows.ranked(levels[k], widths).quantile(taus[k]);
      Numbers.addMultiple(levels[k], shifts[k], widths);
    }
    return new Calibrated(new Remainder(local, taus, shifts), levels, widths);
  }

  /** The median alone. */
  Calibrated median(Job job) {
    return calibrated(new double[] {0.5}, List.of(heldOutMedian), job);
  }

  /** The held-out errors of the median, on the scale of the pilot's residuals. */
  double[] noise(Job job) {
    Calibrated median = median(job);
    double scale =
        Numbers.median(median.widths)
            / pilot.fit.rows.unit()
            / Numbers.median(Arrays.copyOf(pilot.fit.spreads, rows.heldOut));
    return Arrays.stream(rows.errors(median.levels[0], median.widths))
        .map(error -> pilot.median + scale * error)
        .toArray();
  }

  /** See {@link RemainderRows#treesWithout}. */
  public Function<double[], IntPredicate> treesWithout() {
    return rows.treesWithout(growth);
  }

  long bytes() {
    return local.bytes() + rows.bytes();
  }
}
