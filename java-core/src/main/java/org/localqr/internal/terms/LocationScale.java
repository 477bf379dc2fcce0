package org.localqr.internal.terms;

import java.util.Arrays;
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
 * The pilot that all levels share: y = centre + spread × noise. The centre and the {@link
 * SpreadFit} are each a {@link Sum}, and take Newton steps in turn. The spread has one more term, a
 * line in the centre, since a spread often grows with its centre.
 */
final class LocationScale {
  /** Most predictors of a table move the centre. */
  private static final Expectation OF_CENTRE = new Expectation(0.7, 0.4);

  /** Where most rows lie on the centre, the spread is this share of the 5% largest residuals. */
  private static final double OF_OUTERMOST = 0.05;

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

  /**
   * A curve's degree of freedom costs this many rows, since the search for it has also used them
   * (Ye 1998). Without that, a few rows with many predictors are interpolated.
   */
  private static final double SEARCH_COST = 2;

  /** That raises the residuals by at most this factor. */
  private static final double MOST_OPTIMISM = 5;

  final LatentRows rows;

  /** How many independent rows the weights are worth. */
  final double count;

  final Sum centre;
  final SpreadFit spread;

  /** The centre that the last term of the spread is a line in. */
  Guide guide = new Guide(List.of(), List.of());

  /** At each row. */
  double[] spreads;

  /** Of each row, if rows may depend on each other. */
  int @Nullable [] blocks;

  /** As they were given, without any detail. */
  private final List<Term> mains;

  private final boolean isRough;
  private final double[] y;
  private final byte[] sides;

  /** Listed only if others are censored. */
  private final int[] uncensoredRows;

  /** The leverage of each row on the centre, and what its log spread owes to itself. */
  private double[] leverages;

  private double[] ownSpread;

  /** The latest cross-products, from which the next ones are updated. */
  private @Nullable CrossProducts ofCentre;

  /** The last ones while the spread was constant. */
  @Nullable CrossProducts ofConstantSpread;

  /** By which the search for the curves has shrunk the residuals. */
  private double optimism = 1;

  /** The terms of the centre at some time, at their places. */
  record Guide(List<Term> terms, List<double[]> parts) {
    double part(int j, double x) {
      return terms.get(j).bins.valueAt(parts.get(j), x);
    }
  }

  /** A rough pilot has the first waves alone, and stops once it has a spread. */
  LocationScale(
      List<Term> terms,
      LatentRows rows,
      @Nullable ClusterTimeIndex clusterTime,
      boolean isRough,
      Job job) {
    this.rows = rows;
    this.isRough = isRough;
    mains = terms;
    y = rows.y();
    sides = rows.sides();
    uncensoredRows =
        IntStream.range(0, rows.hasCensored() ? y.length : 0)
            .filter(row -> sides[row] == 0)
            .toArray();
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
        centre.allowFor(found, centreLoss(false, job), centre.freedom(), job.quiet());
        settle(own -> centreStep(own) / centre.freedom(), this::rescale, job.quiet());
      }
    }
    if (!isRough
        && DetailSearch.refine(
            centre, centreLoss(false, job), rows.weights(), job.part(0.25, 0.3))) {
      settle(own -> centreStep(own) / centre.freedom(), this::rescale, job.part(0.3, 0.4));
    }
    spread = newSpread(terms);
    settle(this::bothSteps, () -> false, job.part(0.4, 0.65));
    finish(job.part(0.65, 1));
  }

  /**
   * Another pilot with these pairs after its main terms, short of the {@link #finish}. The spread
   * starts anew, as much of the old one may have been the pairs that the centre lacked.
   */
  LocationScale(LocationScale other, List<Term> pairs, Job job) {
    rows = other.rows;
    isRough = other.isRough;
    mains = other.mains;
    y = other.y;
    sides = other.sides;
    uncensoredRows = other.uncensoredRows;
    count = other.count;
    blocks = other.blocks;
    leverages = other.leverages;
    ownSpread = new double[y.length];
    spreads = Numbers.filled(y.length, Numbers.median(ResidualScores.probes(other.spreads)));
    centre = other.centre.with(withPairs(other.centre.terms(), pairs));
    settle(own -> centreStep(own) / centre.freedom(), this::rescale, job.part(0, 0.4));
    // With columns of their own, pairs could shrink the spread onto a few rows, which then rule the
    // centre.
    spread = newSpread(withPairs(mains, pairs.stream().map(Term::emptied).toList()));
    settle(this::bothSteps, () -> false, job.part(0.4, 1));
  }

  /** It starts constant, and has a line in the present centre. */
  private SpreadFit newSpread(List<Term> terms) {
    guide = guide();
    ofConstantSpread = ofCentre;
    return new SpreadFit(
        Stream.concat(terms.stream(), Stream.of(guideTerm())).toList(), rows, count, spreads[0]);
  }

  /** Chooses the link of the spread, and looks for details in both sums. */
  void finish(Job job) {
    if (isRough) {
      return;
    }
    spread.chooseLink(leftByCentre(job), job.part(0, 0.15).quiet());
    spreads = spread.spreads(job);
    DetailSearch.refine(spread.sum, spreadLoss(job), rows.weights(), job.part(0.15, 0.3));
    if (DetailSearch.refine(centre, centreLoss(false, job), rows.weights(), job.part(0.3, 0.45))) {
      centreStep(job.quiet());
    }
    guide = guide();
    spread.sum.rebase(centre.terms().size(), guideTerm());
    settle(this::bothSteps, () -> false, job.part(0.45, 1));
  }

  private List<Term> withPairs(List<Term> terms, List<Term> pairs) {
    return Stream.concat(terms.stream().limit(mains.size()), pairs.stream()).toList();
  }

  private Guide guide() {
    return new Guide(
        centre.terms(), IntStream.range(0, centre.terms().size()).mapToObj(centre::part).toList());
  }

  /** Of the sum of the spread, in the {@link #guide}. */
  double guideSlope() {
    return spread.sum.slope(centre.terms().size());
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
    int open = rows.hasCensored() ? uncensoredRows.length : y.length;
    int taken = Math.min(open, 2000);
    double[] probes =
        Numbers.sorted(
            Numbers.tabulate(
                taken,
                i -> {
                  int place = (int) ((i + 0.5) * open / taken);
                  return Math.abs(
                      residual(rows.hasCensored() ? uncensoredRows[place] : place, 0.5));
                }));
    double typical =
        probes.length == 0
            ? 1
            : Math.max(
                Numbers.quantile(probes, 0.5) / ResidualScores.MEDIAN_SIZE,
                Numbers.quantile(probes, 0.95) * OF_OUTERMOST);
    double before = spreads[0];
    Arrays.fill(spreads, Math.max(SpreadFit.LEAST, before * typical));
    return spreads[0] < FALLING * before;
  }

  private double bothSteps(Job job) {
    Scores loss = spreadLoss(job);
    Sum sum = spread.sum;
    if (blocks != null) {
      sum.allowFor(blocks, loss, sum.freedom(), job.quiet());
    }
    Sum.Step step = sum.step(loss, job.quiet());
    spreads = spread.spreads(job);
    double[] shares = sum.leverages(term -> true, job);
    double[] pulls = step.pulls();
    double[] weights = loss.products().weights;
    ownSpread =
        job.tabulate(
            y.length,
            row -> {
              double own = shares[row] * pulls[row] / weights[row];
              return Numbers.clamp(
                  own * spread.link.rate(spreads[row]) / spreads[row],
                  -MOST_LEVERAGE / 2,
                  MOST_LEVERAGE);
            });
    return (step.length() + centreStep(job)) / (centre.freedom() + sum.freedom());
  }

  private double centreStep(Job job) {
    double length = centre.step(centreLoss(true, job), job.quiet()).length();
    leverages = centre.leverages(term -> true, job);
    double left = Math.max(count - centre.freedom(), 1);
    optimism = Math.sqrt(left / Math.max(residualFreedom(), left / MOST_OPTIMISM / MOST_OPTIMISM));
    return length;
  }

  /** How many rows are left to tell the size of the noise. It may be negative. */
  double residualFreedom() {
    return count
        - centre.freedom()
        - (SEARCH_COST - 1) * centre.freedom(term -> !term.isCategory());
  }

  /**
   * The share of a row that is left to tell the spread and the shape of the noise, as in REML
   * (Smyth 2002). The two rows of a category have one residual between them.
   */
  double freedom(int row) {
    return 1 - Math.min(leverages[row], MOST_LEVERAGE);
  }

  /**
   * In spreads. Residuals from the full fit (0) are too small and held-out ones (1) too large, so a
   * {@code heldOut} share of one half gives the size of the noise.
   */
  double[] residuals(double heldOut) {
    return residuals(heldOut, y.length);
  }

  /** Of the first rows. */
  double[] residuals(double heldOut, int count) {
    return Numbers.tabulate(count, row -> residual(row, heldOut));
  }

  private double residual(int row, double heldOut) {
    return (1 + heldOut * ownSpread[row]) * offCentre(row, heldOut, leverages[row]) / spreads[row];
  }

  /** Held out, but for the effects of categories, whose error the levels themselves carry. */
  double[] newResiduals(Job job) {
    double[] ofCategories = centre.leverages(Term::isCategory, job);
    return job.tabulate(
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
    double most = rows.standsApart(sides[row]) ? 0 : FOLLOWED * spreads[row];
    // A censored row that the centre has passed draws it no further.
    return residual
        + ((1 + growth) * (heldOut == 0 ? 1 : optimism) - 1)
            * Numbers.clamp(residual, sides[row] > 0 ? 0 : -most, sides[row] < 0 ? 0 : most);
  }

  /** The standardised value of a row at some height of the noise, had the row been held out. */
  double heldOutLevel(int row, double height) {
    return y[row]
        - offCentre(row, 1, leverages[row])
        + height * spreads[row] / (1 + ownSpread[row]);
  }

  /** Each censored residual is replaced by one from the noise beyond it. */
  double[] uncensored(double[] residuals) {
    if (!rows.hasCensored()) {
      return residuals;
    }
    NoiseDistribution noise = new NoiseDistribution(residuals, rows);
    return Numbers.tabulate(
        residuals.length,
        row -> {
          int side = rows.sides()[row];
          double level = side == 0 ? 0 : noise.levelOf(residuals[row]);
          return side == 0
              ? residuals[row]
              : noise.quantile(level + Numbers.scattered(row) * (side < 0 ? -level : 1 - level));
        });
  }

  NoiseDistribution noise() {
    return new NoiseDistribution(residuals(0.5), rows);
  }

  Influence centreInfluence() {
    double share = (double) rows.telling() / y.length;
    return Influence.ofCentre(
        NoiseDistribution.ofPilot(residuals(0.5, rows.telling()), rows),
        share * count,
        share * centre.freedom());
  }

  /**
   * With {@code isReweighted}, far rows weigh less, so that a step can reach a far group of them.
   */
  Scores centreLoss(boolean isReweighted, Job job) {
    Influence influence = centreInfluence();
    double[] weights =
        job.tabulate(
            y.length,
            row -> {
              double u = (y[row] - centre.values[row]) / spreads[row];
              double weight =
                  rows.weights()[row]
                      * influence.information(u, sides[row])
                      / Numbers.square(spreads[row]);
              return isReweighted
                      && Math.abs(u) > NEAR
                      && sides[row] * u >= 0
                      && !rows.standsApart(sides[row])
                  ? weight
                      * Math.min(
                          1, Math.max(Math.abs(influence.at(u) / u), Numbers.square(NEAR / u)))
                  : weight;
            });
    ofCentre = CrossProducts.of(centre.terms(), weights, job.quiet(), ofCentre);
    return new WorkingLoss(
        ofCentre,
        influence.variance,
        (values, pulls, from, to) -> {
          standardise(y, values, spreads, pulls, from, to);
          influence.apply(pulls, rows, from, to);
          weigh(pulls, rows.weights(), spreads, from, to);
        },
        job);
  }

  private static void standardise(
      double[] y, double[] centres, double[] spreads, double[] into, int from, int to) {
    for (int row = from; row < to; row++) {
      into[row] = (y[row] - centres[row]) / spreads[row];
    }
  }

  private static void weigh(double[] pulls, double[] weights, double[] spreads, int from, int to) {
    for (int row = from; row < to; row++) {
      pulls[row] = weights[row] * pulls[row] / spreads[row];
    }
  }

  private SpreadFit.Residuals leftByCentre(Job job) {
    return new SpreadFit.Residuals(
        job.tabulate(y.length, row -> offCentre(row, 0.5, leverages[row])),
        job.tabulate(y.length, row -> rows.weights()[row] * freedom(row)),
        ofCentre);
  }

  Scores spreadLoss(Job job) {
    return spread.loss(leftByCentre(job), job);
  }

  long bytes() {
    return 80L * y.length + centre.bytes() + spread.sum.bytes();
  }
}
