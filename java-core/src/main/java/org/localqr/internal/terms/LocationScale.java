package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.dependence.ResidualScores;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.DetailSearch;
import org.localqr.internal.terms.joint.Expectation;
import org.localqr.internal.terms.joint.Scores;
import org.localqr.internal.terms.joint.Sum;
import org.localqr.internal.terms.joint.Term;
import org.localqr.internal.terms.joint.TermBins;

/**
 * The pilot that all levels share: y = centre + spread × noise. The centre and the log of the
 * spread are each a {@link Sum}, and take Newton steps in turn. The log of the spread has one more
 * term, a line in the centre, since a spread often grows with its centre.
 */
final class LocationScale {
  /** Most predictors of a table move the centre, and fewer the spread. */
  private static final Expectation OF_CENTRE = new Expectation(0.7, 0.4);

  private static final Expectation OF_SPREAD = new Expectation(0.2, 0.1);

  /** The median size of normal noise, over its mean size. */
  private static final double MEDIAN_SIZE = 0.845;

  /** Where most rows lie on the centre, the spread is this share of the 5% largest residuals. */
  private static final double OF_OUTERMOST = 0.05;

  /** In units of y's own spread. Less noise than this would cost the steps their digits. */
  private static final double LEAST_SPREAD = 1e-5;

  /** The spread stays within this factor of the constant one, to either side. */
  static final double SPREAD_RANGE = 100;

  /** A constant spread is still falling while a round shrinks it by this factor. */
  private static final double FALLING = 0.95;

  /**
   * Rounds end once a step is shorter than this many squared standard errors for each degree of
   * freedom. The corners of the loss keep moving a little, so the limit grows with each round.
   */
  private static final double SETTLED = 0.03;

  private static final double IMPATIENCE = 1.5;
  private static final int MOST_ROUNDS = 30;

  /** Beyond this many spreads, a row asks for its whole residual, with less weight (IRLS). */
  private static final double NEAR = 3;

  /** A residual draws its own fit along up to this many spreads, as the loss is linear beyond. */
  private static final double FOLLOWED = 2;

  /** No row counts as setting more than this share of its own fit. */
  private static final double MOST_LEVERAGE = 0.8;

  final LatentRows rows;

  /** How many independent rows the weights are worth. */
  final double count;

  final Sum centre;
  final Sum logSpread;

  /** The centre that the last term of the log spread is a line in. */
  Guide guide;

  /** At each row: the exponential of the log spread, within {@link #logLimits}. */
  final double[] spreads;

  final double[] logLimits = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};

  /** Of each row, if rows may depend on each other. */
  int @Nullable [] blocks;

  private final double[] y;
  private final byte[] sides;
  private final boolean hasCensored;

  /** The leverage of each row on the centre, and what its log spread owes to itself. */
  private double[] leverages;

  private double[] ownSpread;

  /** The latest cross-products, from which the next ones are updated. */
  private @Nullable CrossProducts ofCentre;

  private @Nullable CrossProducts ofSpread;

  /** The terms of the centre at some time, at their places. */
  record Guide(List<Term> terms, List<double[]> parts) {
    double part(int j, double x) {
      return terms.get(j).bins.valueAt(parts.get(j), x);
    }
  }

  LocationScale(
      List<Term> terms, LatentRows rows, @Nullable ClusterTimeIndex clusterTime, Job job) {
    this.rows = rows;
    y = rows.y();
    sides = rows.sides();
    hasCensored = rows.hasCensored();
    count = Numbers.sum(rows.weights());
    leverages = new double[y.length];
    ownSpread = new double[y.length];
    spreads = Numbers.filled(y.length, 1);
    centre = new Sum(terms, OF_CENTRE, count, 0);
    rescale();
    settle(own -> centreStep(own) / centre.freedom(), this::rescale, job.part(0, 0.25));
    if (clusterTime != null) {
      // The first waves are too slow to follow dependent noise, so the residuals still show it.
      int[] found = ResidualScores.blocksOf(clusterTime, residuals(0));
      blocks = found;
      for (int round = 0; round < 2; round++) {
        centre.allowFor(found, centreLoss(false, job), job.quiet());
        settle(own -> centreStep(own) / centre.freedom(), this::rescale, job.quiet());
      }
    }
    if (DetailSearch.refine(centre, centreLoss(false, job), rows.weights(), job.part(0.25, 0.3))) {
      settle(own -> centreStep(own) / centre.freedom(), this::rescale, job.part(0.3, 0.4));
    }
    guide = guide();
    double log = Math.log(spreads[0]);
    logLimits[0] = Math.max(log - Math.log(SPREAD_RANGE), Math.log(LEAST_SPREAD));
    logLimits[1] = log + Math.log(SPREAD_RANGE);
    logSpread =
        new Sum(
            Stream.concat(terms.stream(), Stream.of(guideTerm())).toList(), OF_SPREAD, count, log);
    settle(this::bothSteps, () -> false, job.part(0.4, 0.7));
    DetailSearch.refine(logSpread, spreadLoss(job), rows.weights(), job.part(0.7, 0.75));
    if (DetailSearch.refine(centre, centreLoss(false, job), rows.weights(), job.part(0.75, 0.8))) {
      centreStep(job.quiet());
    }
    guide = guide();
    logSpread.rebase(terms.size(), guideTerm());
    settle(this::bothSteps, () -> false, job.part(0.8, 1));
    // No new point gets a spread beyond those of all rows.
    DoubleSummaryStatistics seen = Arrays.stream(spreads).summaryStatistics();
    logLimits[0] = Math.log(seen.getMin());
    logLimits[1] = Math.log(seen.getMax());
  }

  private Guide guide() {
    return new Guide(
        centre.terms(), IntStream.range(0, centre.terms().size()).mapToObj(centre::part).toList());
  }

  /** Of the log spread, in the {@link #guide}. */
  double guideSlope() {
    return logSpread.slope(centre.terms().size());
  }

  private Term guideTerm() {
    double constant = centre.constant();
    double[] x = Numbers.tabulate(y.length, row -> centre.values[row] - constant);
    return Term.ofLine(TermBins.ofNumbers(x, rows.weights(), 0));
  }

  /** Repeats a step, which returns its length, until that is short and nothing else moves. */
  private static void settle(ToDoubleFunction<Job> step, BooleanSupplier hasMoved, Job job) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
      // Most fits settle early, so each round gets a share of the progress that is left.
      double length =
          step.applyAsDouble(job.part(1 - Math.pow(0.7, round), 1 - Math.pow(0.7, round + 1)));

      if (!hasMoved.getAsBoolean() && length < SETTLED * Math.pow(IMPATIENCE, round)) {
        return;
      }
    }
  }

  /** Sets a constant spread, and says whether it is still falling. */
  private boolean rescale() {
    double[] sizes = Arrays.stream(residuals(0.5)).map(Math::abs).toArray();
    double[] open =
        hasCensored
            ? IntStream.range(0, y.length)
                .filter(row -> sides[row] == 0)
                .mapToDouble(row -> sizes[row])
                .toArray()
            : sizes;
    double[] probes = Numbers.sorted(Numbers.evenlyAmong(open, Math.min(open.length, 2000)));
    double typical =
        probes.length == 0
            ? 1
            : Math.max(
                Numbers.quantile(probes, 0.5) / MEDIAN_SIZE,
                Numbers.quantile(probes, 0.95) * OF_OUTERMOST);
    double before = spreads[0];
    Arrays.fill(spreads, Math.max(LEAST_SPREAD, before * typical));
    return spreads[0] < FALLING * before;
  }

  private double bothSteps(Job job) {
    Scores loss = spreadLoss(job);
    if (blocks != null) {
      logSpread.allowFor(blocks, loss, job.quiet());
    }
    double length = logSpread.step(loss, job.quiet());
    Arrays.setAll(spreads, row -> limited(logSpread.values[row]));
    double[] shares = logSpread.leverages(term -> true);
    double[] pulls = loss.at(logSpread.values);
    double[] weights = loss.products().weights;
    ownSpread =
        Numbers.tabulate(
            y.length,
            row ->
                Numbers.clamp(
                    shares[row] * pulls[row] / weights[row], -MOST_LEVERAGE / 2, MOST_LEVERAGE));

    return (length + centreStep(job)) / (centre.freedom() + logSpread.freedom());
  }

  private double centreStep(Job job) {
    double length = centre.step(centreLoss(true, job), job.quiet());
    leverages = centre.leverages(term -> true);
    return length;
  }

  /**
   * The share of a row that is left to tell the spread and the shape of the noise, as in REML
   * (Smyth 2002). The two rows of a category have one residual between them.
   */
  double freedom(int row) {
    return 1 - Math.min(leverages[row], MOST_LEVERAGE);
  }

  double limited(double log) {
    return Math.exp(Numbers.clamp(log, logLimits[0], logLimits[1]));
  }

  /**
   * In spreads. Residuals from the full fit (0) are too small and held-out ones (1) too large, so a
   * {@code heldOut} share of one half gives the size of the noise.
   */
  double[] residuals(double heldOut) {
    return Numbers.tabulate(
        y.length,
        row ->
            (1 + heldOut * ownSpread[row])
                * offCentre(row, heldOut, leverages[row])
                / spreads[row]);
  }

  /** Held out, but for the effects of categories, whose error the levels themselves carry. */
  double[] newResiduals() {
    double[] ofCategories = centre.leverages(Term::isCategory);
    return Numbers.tabulate(
        y.length,
        row -> {
          double own = 1 - Math.min(leverages[row], MOST_LEVERAGE);
          double left = 1 - Math.min(ofCategories[row], MOST_LEVERAGE);
          return (1 + ownSpread[row]) * offCentre(row, 1, 1 - own / Math.sqrt(left)) / spreads[row];
        });
  }

  /** The residual of a row in the units of the sums. {@code heldOut} is 0, 1/2 or 1. */
  private double offCentre(int row, double heldOut, double leverage) {
    double residual = y[row] - centre.values[row];
    double left = 1 - Math.min(leverage, MOST_LEVERAGE);
    double growth = heldOut == 0 ? 0 : (heldOut < 1 ? 1 / Math.sqrt(left) : 1 / left) - 1;
    double most = FOLLOWED * spreads[row];
    // A censored row that the centre has passed draws it no further.
    return residual
        + growth * Numbers.clamp(residual, sides[row] > 0 ? 0 : -most, sides[row] < 0 ? 0 : most);
  }

  /** The standardised value of a row at some height of the noise, had the row been held out. */
  double heldOutLevel(int row, double height) {
    return y[row]
        - offCentre(row, 1, leverages[row])
        + height * spreads[row] / (1 + ownSpread[row]);
  }

  NoiseDistribution noise() {
    return new NoiseDistribution(residuals(0.5), rows);
  }

  Influence centreInfluence() {
    return Influence.ofCentre(noise(), count, centre.freedom());
  }

  /**
   * With {@code isReweighted}, far rows weigh less, so that a step can reach a far group of them.
   */
  Scores centreLoss(boolean isReweighted, Job job) {
    Influence influence = centreInfluence();
    double[] weights =
        Numbers.tabulate(
            y.length,
            row -> {
              double u = (y[row] - centre.values[row]) / spreads[row];
              double weight =
                  rows.weights()[row]
                      * influence.information(u, sides[row])
                      / Numbers.square(spreads[row]);
              return isReweighted && Math.abs(u) > NEAR && sides[row] * u >= 0
                  ? weight
                      * Math.min(
                          1, Math.max(Math.abs(influence.at(u) / u), Numbers.square(NEAR / u)))
                  : weight;
            });
    ofCentre = CrossProducts.of(centre.terms(), weights, ofCentre, job.quiet());
    return new WorkingLoss(
        ofCentre,
        influence.variance,
        (row, value) ->
            rows.weights()[row]
                * influence.at((y[row] - value) / spreads[row], sides[row])
                / spreads[row],
        job);
  }

  Scores spreadLoss(Job job) {
    double[] residuals = Numbers.tabulate(y.length, row -> offCentre(row, 0.5, leverages[row]));
    double[] u = Numbers.tabulate(y.length, row -> residuals[row] / spreads[row]);
    Influence influence = Influence.ofSpread(new NoiseDistribution(u, rows));
    double[] weights = Numbers.tabulate(y.length, row -> rows.weights()[row] * freedom(row));
    ofSpread =
        CrossProducts.of(
            logSpread.terms(),
            Numbers.tabulate(
                y.length, row -> weights[row] * influence.information(u[row], sides[row])),
            ofSpread,
            job.quiet());
    return new WorkingLoss(
        ofSpread,
        influence.variance,
        (row, value) -> {
          double z = influence.at(residuals[row] / limited(value), sides[row]);
          boolean isAtLimit = z < 0 ? value <= logLimits[0] : value >= logLimits[1];
          return isAtLimit ? 0 : weights[row] * z;
        },
        job);
  }

  long bytes() {
    return 72L * y.length + centre.bytes() + logSpread.bytes();
  }
}
