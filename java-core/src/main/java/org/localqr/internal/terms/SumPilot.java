package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.pilot.ScoreFunction;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The centre and the log of the spread, each a {@link Sum}, which all levels share. The spread is
 * the mean size of the residuals, each cut at a few spreads.
 */
final class SumPilot {
  /** See {@link #residual}. */
  static final double HALF = 0.5;

  /** Steps count as having at least this variance, in squared spreads, however tied the rows. */
  static final double LEAST_VARIANCE = 0.3;

  /** Most terms of a centre matter, and fewer of a spread. */
  private static final double USUAL_CENTRE = 0.6;

  private static final double USUAL_SPREAD = 0.3;

  /** The median size of normal noise, over its mean size. */
  private static final double MEDIAN_SIZE = 0.845;

  /**
   * Beyond this many spreads a row asks for all its residual, with a weight that falls by a power.
   */
  private static final double NEAR = 3;

  private static final double FADING = 2.5;

  /**
   * Outside this core, in spreads, a step is at most the next multiple of its residual. At twice
   * that, rows with little noise would swing for ever, and the spread would take that for noise.
   */
  private static final double CORE = 0.4;

  private static final double LONGEST_STEP = 1.6;

  /** Rows count less for the spread from this many spreads out, and by the last share from FAR. */
  private static final double ORDINARY = 5;

  private static final double FAR = 20;
  private static final double FAR_SHARE = 0.05;

  /**
   * A row this many spreads out comes from elsewhere, unless it is one of some {@link
   * OutlyingBins}.
   */
  private static final double OUTLYING = 7.5;

  private static final double SPREAD_CLIP = 3.5;

  /** The spread stays within this factor of its typical value, to either side. */
  private static final double SPREAD_RANGE = 100;

  /** The spread is still falling while a round shrinks it by this factor. */
  private static final double FALLING = 0.97;

  /** Quick rounds are given up after this many in which it does not, as they may swing for ever. */
  private static final int MOST_IDLE_ROUNDS = 10;

  private static final int MOST_QUICK_ROUNDS = 40;
  private static final int MOST_THOROUGH_ROUNDS = 10;
  private static final int MOST_SPREAD_ROUNDS = 12;
  private static final int MOST_LAST_ROUNDS = 5;

  /** The spread was far off if a round gains this much log-likelihood for each row. */
  private static final double UNSETTLED = 0.005;

  final double[] y;
  final Setting setting;
  final Sum centre;
  final Sum logSpread;

  /** At each row: the exponential of that sum, within {@link #logLimits}. */
  final double[] spreads;

  final double[] logLimits = new double[2];

  /** What the centre and the log spread of each row owe to the row itself. */
  final double[] ownCentre;

  final double[] ownSpread;

  /** Of each row, if rows may depend on each other. */
  final int @Nullable [] blocks;

  private final Steps steps;
  private final Censoring censoring;

  /** The responses are in their {@link Standardisation}. Those that are censored are changed. */
  SumPilot(
      Setting setting,
      double[] y,
      Censoring censoring,
      @Nullable ClusterTimeIndex clusterTime,
      Job job) {
    this.censoring = censoring;
    this.setting = setting;
    this.y = y;
    steps = new Steps(y.length);
    ownCentre = new double[y.length];
    ownSpread = new double[y.length];
    spreads = Numbers.tabulate(y.length, row -> 1);
    centre = new Sum(setting, Numbers.median(Sum.probes(y)), USUAL_CENTRE, axis -> true);
    rescale();
    settleQuickly(job.part(0, 0.2));
    // The cosines are too slow to follow dependent noise, so their residuals still show it.
    blocks =
        clusterTime == null
            ? null
            : ResidualScores.blocksOf(
                clusterTime, Numbers.tabulate(y.length, row -> residual(row, 0)));
    if (blocks != null) {
      centre.allowFor(blocks, centreSteps(), job.quiet());
      settleQuickly(job.quiet());
    }
    settleThoroughly(job.part(0.2, 0.5));
    logSpread = new Sum(setting, Math.log(spreads[0]), USUAL_SPREAD, axis -> true).guidedBy(centre);
    alternate(job.part(0.5, 0.75));
    spreadRound(Term::isEvident, job.part(0.75, 0.85));
    finish(job.part(0.85, 1));
  }

  /**
   * A quick round would undo some of the blend's smoothing, so the blend comes last. Where it
   * leaves much less noise than the spread precisions, the rows weigh differently, and it looks
   * again.
   */
  private void finish(Job job) {
    for (int round = 0; round < MOST_LAST_ROUNDS; round++) {
      centreRound(Term::matters, shareOf(round, job));
      if (spreadRound(term -> false, job.quiet()) < UNSETTLED * setting.rows()) {
        return;
      }
    }
  }

  /** Rounds for the centre under a constant spread, while that falls or the terms still move. */
  private void settleQuickly(Job job) {
    for (int round = 0, idle = 0; round < MOST_QUICK_ROUNDS; round++) {
      double gain = centreRound(term -> false, shareOf(round, job));
      boolean isSettled = !rescale() && (setting.isSettled(gain) || ++idle > MOST_IDLE_ROUNDS);
      if (isSettled && !followStrays(job.quiet())) {
        return;
      }
    }
  }

  private void settleThoroughly(Job job) {
    for (int round = 0; round < MOST_THOROUGH_ROUNDS; round++) {
      centreRound(round == 0 ? term -> true : Term::matters, shareOf(round, job));
      if (!rescale() && !followStrays(job.quiet())) {
        return;
      }
    }
  }

  /** Most stages end early, so each round gets a share of the progress that is left. */
  private static Job shareOf(int round, Job job) {
    return job.part(1 - Math.pow(0.7, round), 1 - Math.pow(0.7, round + 1));
  }

  /** Quick rounds for the spread and the centre in turn, while they gain. */
  private void alternate(Job job) {
    for (int round = 0; round < MOST_SPREAD_ROUNDS; round++) {
      Job share = shareOf(round, job);
      double gain =
          spreadRound(term -> false, share.part(0, 0.5))
              + centreRound(term -> false, share.part(0.5, 1));
      if (setting.isSettled(gain)) {
        return;
      }
    }
  }

  private boolean followStrays(Job job) {
    boolean hasMoved = false;
    for (int sign : new int[] {-1, 1}) {
      int[] far =
          IntStream.range(0, y.length)
              .filter(row -> sign * (y[row] - centre.values[row]) > OUTLYING * spreads[row])
              .toArray();
      hasMoved |= far.length > 1 && centre.follow(far, y, job);
    }
    return hasMoved;
  }

  /** Sets a constant spread, and precisions whether it is still falling. */
  private boolean rescale() {
    double[] sizes = Arrays.stream(probes()).map(Math::abs).sorted().toArray();
    // Where most rows lie on the centre, the others still have a spread.
    double typical =
        Math.max(Numbers.quantile(sizes, 0.5) / MEDIAN_SIZE, Numbers.quantile(sizes, 0.9) / FAR);
    double before = spreads[0];
    double found = typical > 0 ? typical : Numbers.sum(sizes) / sizes.length;
    Arrays.fill(spreads, Math.max(Standardisation.NEGLIGIBLE, before * found));
    return spreads[0] < FALLING * before;
  }

  /**
   * In spreads. Residuals from the full fit are too small and held-out ones too large, by the same
   * amount, so a {@code heldOut} share of one half has the right size.
   */
  double residual(int row, double heldOut) {
    return (y[row] - centre.values[row] + heldOut * ownCentre[row])
        / (spreads[row] * Math.exp(-heldOut * ownSpread[row]));
  }

  private double[] probes() {
    int count = Math.min(y.length, Sum.PROBES);
    return Numbers.tabulate(count, i -> residual((int) ((i + 0.5) * y.length / count), HALF));
  }

  private Steps centreSteps() {
    double[] near = Arrays.stream(probes()).filter(u -> Math.abs(u) < FAR).sorted().toArray();
    ScoreFunction score = new ScoreFunction(near.length > 0 ? near : new double[1]);
    // The score has a mean of 0 wherever the centre lies, so it could not move that.
    double offset = score.step(0);
    for (int row = 0; row < y.length; row++) {
      double u = (y[row] - centre.values[row]) / spreads[row];
      double beyond = Math.abs(u) <= NEAR ? 0 : u - Math.copySign(NEAR, u);
      double weight = beyond == 0 ? 1 : Math.pow(NEAR / Math.abs(u), FADING);
      double longest = LONGEST_STEP * Math.max(Math.abs(u), CORE);
      steps.sizes()[row] =
          spreads[row] * (Numbers.clamp(score.step(u) - offset, -longest, longest) + beyond);
      steps.precisions()[row] =
          weight * setting.weights()[row] / (score.variance() * Numbers.square(spreads[row]));
    }
    return steps;
  }

  private double centreRound(Predicate<Term> isRefined, Job job) {
    censoring.draw(y, centre.values, spreads);
    double gain = centre.sweep(centreSteps(), isRefined, job);
    centre.ownShares(steps, ownCentre);
    return gain;
  }

  private Steps spreadSteps() {
    double[] sizes = steps.sizes();
    double[] precisions = steps.precisions();
    double squares = 0;
    for (int row = 0; row < y.length; row++) {
      double size = Math.abs(y[row] - centre.values[row] + HALF * ownCentre[row]) / spreads[row];
      sizes[row] = Math.min(size, SPREAD_CLIP) - 1;
      precisions[row] =
          setting.weights()[row] * Numbers.clamp((FAR - size) / (FAR - ORDINARY), FAR_SHARE, 1);
      squares += precisions[row] * sizes[row] * sizes[row];
    }
    double variance = Math.max(LEAST_VARIANCE, squares / Numbers.sum(precisions));
    Arrays.setAll(precisions, row -> precisions[row] / variance);
    return steps;
  }

  private double spreadRound(Predicate<Term> isRefined, Job job) {
    Steps asked = spreadSteps();
    if (blocks != null) {
      logSpread.allowFor(blocks, asked, job.quiet());
    }
    double gain = logSpread.sweep(asked, isRefined, job);
    logSpread.ownShares(asked, ownSpread);
    double typical = Numbers.median(Sum.probes(logSpread.values));
    DoubleSummaryStatistics seen = Arrays.stream(logSpread.values).summaryStatistics();
    double least = Math.log(Standardisation.NEGLIGIBLE);
    logLimits[0] = Math.max(Math.max(seen.getMin(), typical - Math.log(SPREAD_RANGE)), least);
    logLimits[1] = Math.max(Math.min(seen.getMax(), typical + Math.log(SPREAD_RANGE)), least);
    Arrays.setAll(spreads, row -> limited(logSpread.values[row]));
    return gain;
  }

  double limited(double log) {
    return Math.exp(Numbers.clamp(log, logLimits[0], logLimits[1]));
  }
}
