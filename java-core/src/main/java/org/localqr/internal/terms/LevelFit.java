package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Bofinger;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.joint.CrossProducts;
import org.localqr.internal.terms.joint.Expectation;
import org.localqr.internal.terms.joint.Scores;
import org.localqr.internal.terms.joint.Sum;

/**
 * One level: the pilot's centre, some spreads, and a {@link Sum} of corrections for noise that
 * changes its shape. They take Newton steps on a check loss whose corner is rounded (Fasiolo and
 * others 2021).
 *
 * <p>The pilot has already followed most of what a row says of the level. So the corrections see
 * only the rest of its influence. That has less variance, so a real difference shows sooner, and it
 * is independent of an efficient pilot (Hausman 1978), so their variances add up.
 */
final class LevelFit {
  /** Most noise keeps its shape. */
  private static final Expectation OF_CORRECTIONS = new Expectation(0.06, 0.03);

  /** In spreads for each normal score, however tied the rows. */
  private static final double LEAST_WIDTH = 0.3;

  /**
   * Averages 9 quantiles within SMOOTHING / rows^(1/3) normal scores of tau, to lower the variance.
   */
  private static final int QUANTILES = 9;

  private static final double SMOOTHING = 2.5;

  /** A side that is this much longer than the other reaches across a gap, and is cut. */
  private static final double LOPSIDED = 2;

  /** The rest of the influence counts as at least this share of the whole. */
  private static final double LEAST_REST = 0.1;

  /** Rounds end once a step is shorter than this many squared standard errors for each freedom. */
  private static final double SETTLED = 0.1;

  private static final int MOST_ROUNDS = 12;

  /** With fewer degrees of freedom in the corrections, the noise has one shape. */
  private static final double ONE_SHAPE = 1.7;

  final Sum corrections;

  /** How many spreads the level lies above the centre. */
  double height;

  /** The variances of a row's influence: on the level, on its pilot, and of their difference. */
  double ofLevel;

  double ofPilot;
  double ofRest;

  private final SharedPilot pilot;
  private final LatentRows rows;
  private final double[] spreads;
  private final LossFunction loss;

  /** What the correction of each row owes to the row itself, in spreads. */
  private double[] own;

  /** Of the residuals that the corrections leave. */
  private NoiseDistribution noise;

  /** Only if there are corrections, and no row is censored. */
  private @Nullable Sparsity sparsity;

  private CrossProducts products;

  LevelFit(SharedPilot pilot, LossFunction loss, Job job) {
    this.pilot = pilot;
    this.loss = loss;
    rows = pilot.fit.rows;
    spreads = pilot.fit.spreads;
    own = new double[spreads.length];
    noise = pilot.noise;
    products = pilot.products;
    corrections = new Sum(pilot.fit.centre.terms(), OF_CORRECTIONS, pilot.fit.count, 0);
    for (int round = 0; round < MOST_ROUNDS; round++) {
      Scores scores = scores(sparsity == null ? null : sparsity.factors, job);
      if (pilot.fit.blocks != null && round == 0) {
        corrections.allowFor(pilot.fit.blocks, scores, pilot.fit.centre.freedom(), job.quiet());
      }
      Sum.Step step = corrections.step(scores, job.share(round, MOST_ROUNDS));
      double[] leverages = corrections.leverages(term -> true, job);
      double[] pulls = step.pulls();
      own =
          job.tabulate(
              own.length,
              row ->
                  Math.min(leverages[row], 0.5)
                      * pulls[row]
                      / (products.weights[row] * spreads[row]));
      noise = noise(this::residual, job);
      if (Math.max(step.length() / corrections.freedom(), sparsityStep(job)) < SETTLED) {
        break;
      }
    }
    height = heightIn(noise);
  }

  private double sparsityStep(Job job) {
    if (loss.isQuadratic()
        || rows.hasCensored()
        || (sparsity == null && corrections.freedom() < ONE_SHAPE)) {
      return 0;
    }
    double[] window = corners(noise);
    double[] inside =
        job.tabulate(
            own.length,
            row -> {
              double residual = residual(row, corrections.values[row]);
              return residual > window[0] && residual < window[1] ? 1 : 0;
            });
    Sparsity found = sparsity == null ? new Sparsity(pilot, job) : sparsity;
    sparsity = found;
    return found.step(inside, job);
  }

  private double sparsity(int row) {
    return sparsity == null ? 1 : sparsity.factors[row];
  }

  /** In spreads. */
  private double residual(int row, double correction) {
    return pilot.residuals[row] - correction / spreads[row];
  }

  /**
   * Drawn towards the level where the noise is sparse, so that its corner is rounded over the same
   * share of the rows everywhere. The height and the sparsity must not be fitted to these, or each
   * would feed on itself.
   */
  private double evened(int row, double correction) {
    double residual = residual(row, correction);
    return sparsity == null ? residual : height + (residual - height) / sparsity(row);
  }

  /** In normal scores. */
  private double reach() {
    return Bofinger.reach(pilot.fit.count);
  }

  private double[] corners(NoiseDistribution noise) {
    return loss.isQuadratic()
        ? new double[] {-Double.MAX_VALUE, Double.MAX_VALUE}
        : around(noise, reach(), reach() / 2);
  }

  private NoiseDistribution noise(RowFunction residual, Job job) {
    return new NoiseDistribution(
        job.tabulate(
            own.length,
            row -> residual.of(row, corrections.values[row] - own[row] / 2 * spreads[row])),
        rows);
  }

  private double heightIn(NoiseDistribution noise) {
    if (loss.isQuadratic()) {
      return noise.mean(u -> u);
    }
    // Symmetric in probability, so that the average is as often too high as too low.
    double reach = SMOOTHING / Math.cbrt(pilot.fit.count);
    double[] ends = around(noise, reach, 0);
    double score = Numbers.normalQuantile(loss.tau());
    return Arrays.stream(Numbers.grid(score - reach, score + reach, QUANTILES))
            .map(z -> Numbers.clamp(noise.quantile(Numbers.normalProbability(z)), ends[0], ends[1]))
            .sum()
        / QUANTILES;
  }

  /** The quantiles within some normal scores of the level. */
  private double[] around(NoiseDistribution noise, double reach, double least) {
    double score = Numbers.normalQuantile(loss.tau());
    double middle = noise.quantile(loss.tau());
    double below = middle - noise.quantile(Numbers.normalProbability(score - reach));
    double above = noise.quantile(Numbers.normalProbability(score + reach)) - middle;
    double most = LOPSIDED * Math.max(Math.min(below, above), least);
    return new double[] {middle - Math.min(below, most), middle + Math.min(above, most)};
  }

  double tau() {
    return loss.tau();
  }

  /** The level at a row, had that been held out. */
  double heldOut(int row) {
    return pilot.fit.heldOutLevel(row, height) + corrections.values[row] - own[row] * spreads[row];
  }

  /** How many spreads the level moves for a unit of the log spread. */
  double lever() {
    return height - pilot.pivot;
  }

  /**
   * At the present corrections, for their errors. A row's sparsity is at least the distance to the
   * fit of either neighbouring level (Hendricks and Koenker 1992), since a window misses a tail
   * that starts within it. Where the noise has one shape, that distance is the same at all rows.
   */
  Scores cautiousScores(Job job) {
    double[] sparsities = Numbers.tabulate(own.length, this::sparsity);
    double score = Numbers.normalQuantile(loss.tau());
    for (int side = -1; side <= 1 && !loss.isQuadratic(); side += 2) {
      double tau = Numbers.normalProbability(score + side * reach());
      LevelFit next = new LevelFit(pilot, new CheckLoss(tau), job.quiet());
      double pooled = side * Math.max(Math.abs(next.height - height), LEAST_WIDTH * reach());
      Arrays.setAll(
          sparsities,
          row -> {
            double apart = next.corrections.values[row] - corrections.values[row];
            return Math.max(sparsities[row], 1 + apart / spreads[row] / pooled);
          });
    }
    return scores(sparsities, job);
  }

  /** At the present corrections. Null stands for a sparsity of 1 at all rows. */
  private Scores scores(double @Nullable [] sparsities, Job job) {
    IntToDoubleFunction sparsityAt = row -> sparsities == null ? 1 : sparsities[row];
    height = heightIn(noise);
    NoiseDistribution even = sparsity == null ? noise : noise(this::evened, job);
    double[] corners = corners(even);
    Influence influence =
        Influence.ofLocation(even, corners[0], corners[1], LEAST_WIDTH * reach(), 0);
    double lever = lever();
    double[] weights = rows.weights();
    byte[] sides = rows.sides();
    IntToDoubleFunction followed = row -> pilot.onCentre[row] + lever * pilot.onSpread[row];
    double[] wholes =
        job.tabulate(
            own.length, row -> influence.at(evened(row, corrections.values[row]), sides[row]));
    double[] squares = squares(wholes, followed);
    double count = pilot.fit.count * pilot.observed;
    ofLevel = Math.max(influence.variance, squares[0] / count);
    ofPilot = squares[1] / count;
    ofRest = Math.max(Math.max(squares[2] / count, ofLevel - ofPilot), LEAST_REST * ofLevel);
    // Where the noise is sparse, a row's influence is larger, and its weight smaller.
    double ratio = ofLevel / ofRest;
    IntToDoubleFunction share =
        row ->
            sparsities == null
                ? 1
                : 1 / (1 + Math.max(0, Numbers.square(sparsities[row]) - 1) * ratio);
    if (sparsities != null) {
      products =
          CrossProducts.of(
              corrections.terms(),
              job.tabulate(
                  own.length, row -> pilot.products.weights[row] * share.applyAsDouble(row)),
              job.quiet(),
              products);
    }
    RowFunction pull =
        (row, whole) ->
            weights[row]
                * share.applyAsDouble(row)
                * pilot.fit.freedom(row)
                * (sparsityAt.applyAsDouble(row) * whole - followed.applyAsDouble(row))
                / spreads[row];
    // The height sets the level as a whole, so the corrections must not.
    double[] precisions = products.weights;
    double mean =
        Numbers.sum(job.tabulate(own.length, row -> pull.of(row, wholes[row])))
            / products.totalWeight();
    return new WorkingLoss(
        products,
        ofRest,
        (row, value) ->
            pull.of(row, influence.at(evened(row, value), sides[row])) - mean * precisions[row],
        job);
  }

  /** The weighted sums of squares of the influences: on the level, on its pilot, and between. */
  private double[] squares(double[] wholes, IntToDoubleFunction followed) {
    double[] weights = rows.weights();
    double ofWholes = 0;
    double ofParts = 0;
    double ofRests = 0;
    for (int row = 0; row < wholes.length; row++) {
      double whole = wholes[row];
      double part = followed.applyAsDouble(row);
      ofWholes += weights[row] * whole * whole;
      ofParts += weights[row] * part * part;
      ofRests += weights[row] * (whole - part) * (whole - part);
    }
    return new double[] {ofWholes, ofParts, ofRests};
  }

  /** The share of the rows that lie below the level when they are held out. */
  double heldOutShare(double[] newResiduals) {
    return new NoiseDistribution(
            Numbers.tabulate(
                own.length,
                row -> newResiduals[row] - corrections.values[row] / spreads[row] + own[row]),
            rows)
        .levelOf(height);
  }
}
