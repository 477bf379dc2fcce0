package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;
import org.localqr.internal.run.Job;

/**
 * One level: the centre, some spreads, and a {@link Sum} of corrections for noise that changes its
 * shape. All is in the units of the pilot.
 */
final class SumLevel {
  /** Most noise keeps its shape, so this share of the corrections is expected to matter. */
  private static final double USUAL = 0.05;

  private static final int MOST_ROUNDS = 12;

  /** The blend looks at evident corrections in these rounds. */
  private static final Set<Integer> THOROUGH_ROUNDS = Set.of(1, 6);

  /**
   * Where the noise is much denser than on average, a Newton step is much too long. A round that
   * loses this much log-likelihood does not count, and later steps are shorter by the next factor.
   */
  private static final double OVERSHOT = 3;

  private static final double BRAKE = 2;

  /**
   * The level is the mean of this many quantiles, within the next over the cube root of the rows.
   */
  private static final int QUANTILES = 9;

  private static final double SMOOTHING = 3;

  /** The reach is this many normal scores over the fifth root of the rows, but at most the next. */
  private static final double REACH = 2.2;

  private static final double WIDEST_REACH = 0.6;

  /** One side of it is at most this many times as long as the other. */
  private static final double LOPSIDED = 2;

  /** Where ties make it span less than this many spreads for each score, it grows by the next. */
  private static final double LEAST_SPAN = 0.2;

  private static final double WIDENING = 1.5;

  /**
   * The level after a round.
   *
   * @param parts the correction along each axis
   * @param spreads how many the level lies above the centre
   * @param heldOutShare of the rows, below the level found without them
   */
  record State(
      List<double[]> parts, double constant, double spreads, double loss, double heldOutShare) {}

  private final SumPilot pilot;
  private final LossFunction target;
  private final double[] weights;
  private final double rows;

  /** For each row, the spread that the level is counted in. */
  private final double[] units;

  /** For each row, the centre and whatever was fixed. */
  private final double[] base;

  /** What the correction of each row owes to the row itself. */
  private final double[] own;

  private final Steps steps;
  private Sum corrections;
  private double spreads;
  private double stepVariance;

  SumLevel(SumPilot pilot, LossFunction target, double[] units) {
    this.pilot = pilot;
    this.target = target;
    this.units = units;
    weights = pilot.setting.weights();
    rows = pilot.setting.rows();
    base = pilot.centre.values.clone();
    steps = new Steps(base.length);
    own = new double[base.length];
    corrections = new Sum(pilot.setting, 0, USUAL, axis -> false);
    recentre();
  }

  double spreads() {
    return spreads;
  }

  Sum corrections() {
    return corrections;
  }

  /** Adds a function of one predictor that no round may change. */
  void fix(Axis axis, double[] atBins, Job job) {
    axis.subtractChange(atBins, new double[atBins.length], base, job);
  }

  /** Finds the corrections anew, for some of the predictors. */
  State correct(IntPredicate isFree, Job job) {
    corrections = new Sum(pilot.setting, 0, USUAL, isFree);
    Arrays.fill(own, 0);
    recentre();
    State best = state();
    double brake = 1;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      ask(brake);
      if (pilot.blocks != null && round == 0) {
        corrections.allowFor(pilot.blocks, steps, job.quiet());
      }
      boolean isThorough = THOROUGH_ROUNDS.contains(round);
      double gain =
          corrections.sweep(
              steps, term -> isThorough && term.isEvident(), job.share(round, MOST_ROUNDS));
      corrections.ownShares(steps, own);
      recentre();
      State last = state();
      boolean hasLost = last.loss > best.loss * (1 + OVERSHOT / rows);
      brake *= hasLost ? BRAKE : 1;
      best = hasLost ? best : last;
      if (pilot.setting.isSettled(gain / 2)) {
        break;
      }
    }
    return best;
  }

  private State state() {
    double loss = 0;
    double below = 0;
    for (int row = 0; row < base.length; row++) {
      loss += weights[row] * target.of(residual(row, 0) / pilot.spreads[row]);
      below += residual(row, 1) < 0 ? weights[row] : 0;
    }
    List<double[]> parts =
        IntStream.range(0, corrections.terms.size()).mapToObj(corrections::part).toList();
    return new State(parts, corrections.constant(), spreads, loss, below / rows);
  }

  /** See {@link SumPilot#residual}. */
  private double residual(int row, double heldOut) {
    double fitted = base[row] + corrections.values[row] + spreads * units[row];
    double owed = pilot.ownCentre[row] + own[row] + spreads * units[row] * pilot.ownSpread[row];
    return pilot.y[row] - fitted + heldOut * owed;
  }

  /** Residuals count by their size within this many normal scores of the level. */
  private double reach() {
    return Math.min(WIDEST_REACH, REACH * Math.pow(rows, -0.2));
  }

  /** Sets the number of spreads, so that the right share of the rows lies below. */
  private void recentre() {
    if (target.isQuadratic()) {
      spreads +=
          Numbers.dot(weights, Numbers.tabulate(base.length, row -> residual(row, 0) / units[row]))
              / rows;
      return;
    }
    WeightedValues values = new WeightedValues();
    for (int row = 0; row < base.length; row++) {
      values.add(row, residual(row, SumPilot.HALF) / units[row], weights[row]);
    }
    double score = Numbers.normalQuantile(target.tau());
    double reach = Math.min(WIDEST_REACH, SMOOTHING / Math.cbrt(rows));
    double[] found =
        Arrays.stream(Numbers.grid(score - reach, score + reach, QUANTILES))
            .map(z -> values.quantile(Numbers.normalProbability(z)))
            .toArray();
    double middle = found[QUANTILES / 2];
    double[] ends = evened(found[0], middle, found[QUANTILES - 1], 0);
    spreads += Arrays.stream(found).map(q -> Numbers.clamp(q, ends[0], ends[1])).sum() / QUANTILES;
  }

  /** A side that is much the longer reaches across a gap, to rows that say nothing of the level. */
  private static double[] evened(double low, double middle, double high, double least) {
    double most = LOPSIDED * Math.max(Math.min(middle - low, high - middle), least);
    return new double[] {Math.max(low, middle - most), Math.min(high, middle + most)};
  }

  /** The residuals between which the corner of the check loss is rounded. */
  private double[] corner(double[] residuals) {
    double[] ends = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    double[] probes = Numbers.sorted(Sum.probes(residuals));
    double score = Numbers.normalQuantile(target.tau());
    DoubleUnaryOperator at = z -> Numbers.quantile(probes, Numbers.normalProbability(z));
    for (double reach = reach(); !target.isQuadratic() && reach < 10; reach *= WIDENING) {
      ends =
          evened(
              at.applyAsDouble(score - reach),
              at.applyAsDouble(score),
              at.applyAsDouble(score + reach),
              reach / 2);
      if (ends[1] - ends[0] > LEAST_SPAN * reach) {
        break;
      }
    }
    return ends;
  }

  /** A Newton step on that loss, shortened by a factor. */
  private void ask(double brake) {
    double[] sizes = steps.sizes();
    Arrays.setAll(sizes, row -> residual(row, 0) / pilot.spreads[row]);
    double[] ends = corner(sizes);
    double within = 0;
    double mean = 0;
    for (int row = 0; row < sizes.length; row++) {
      within += sizes[row] >= ends[0] && sizes[row] <= ends[1] ? weights[row] : 0;
      sizes[row] = Numbers.clamp(sizes[row], ends[0], ends[1]);
      mean += weights[row] * sizes[row] / rows;
    }
    double squares = 0;
    for (int row = 0; row < sizes.length; row++) {
      double step = (sizes[row] - mean) * rows / Math.max(1, within);
      squares += weights[row] * step * step;
      sizes[row] = step * pilot.spreads[row] / brake;
    }
    stepVariance = Math.max(squares / rows, SumPilot.LEAST_VARIANCE);
    Arrays.setAll(
        steps.precisions(),
        row -> brake * weights[row] / (stepVariance * Numbers.square(pilot.spreads[row])));
  }

  /** Of the number of spreads. */
  double variance() {
    double designEffect =
        pilot.blocks == null ? 1 : new AxisDesignEffect(pilot.blocks, steps).overall();
    return designEffect * stepVariance / rows;
  }
}
