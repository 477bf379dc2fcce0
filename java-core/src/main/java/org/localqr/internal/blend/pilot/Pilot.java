package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.dependence.Dependence;
import org.localqr.internal.blend.rows.Standardisation;
import org.localqr.internal.blend.windows.BinnedResponses;
import org.localqr.internal.blend.windows.Coreset;
import org.localqr.internal.blend.windows.WindowLayout;
import org.localqr.internal.local.Smoothing;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The location-scale model y = m(x) + σ(x) e that all levels share. The centre m and the spread σ
 * are one-step M-estimates (Bickel 1975), found in two rounds. Each round turns every row into a
 * pseudo-response (Oh, Nychka and Lee 2007), the present estimate plus a Newton step from its
 * residual, and smooths those with a {@link LeastSquaresSmoother}. So they are robust, and yet use
 * every row.
 */
public final class Pilot {

  /**
   * The variance of a first-round pseudo-response, in squared spreads: π/2, as for normal noise.
   */
  private static final double FIRST_VARIANCE = Math.PI / 2;

  /**
   * Where there is no noise, the spread is this share of its median, so that no weight is infinite.
   */
  private static final double QUIET = 1e-3;

  /**
   * The distribution of e is read from this many rows, or from two for each bin if that is more.
   */
  private static final int SHAPE_ROWS = 2048;

  /** A cubic would add only variance to the spread. */
  private static final int[] SPREAD_DEGREES = {0, 1, 2};

  /** The spread is resolved this many times less finely than the centre. */
  private static final double SPREAD_COARSENESS = 4;

  /** The first round only has to find the features, which one degree does. */
  private static final int[] FIRST_DEGREES = {2};

  /**
   * Averages in-sample residuals, which are too small, and held-out ones, which are too large by as
   * much.
   */
  private static final double HELD_OUT_SHARE = 0.5;

  /**
   * A held-out fit is kept within this many spreads of the full one. Further off, it is
   * extrapolating across its hole.
   */
  private static final double HELD_OUT_REACH = 4;

  /**
   * A row's weight starts to fall at a residual of this many spreads, as with a redescending
   * M-estimator.
   */
  private static final double NEAR = 5;

  /** It reaches its least at this many. */
  private static final double FAR = 20;

  /** That least weight, which keeps a bin of nothing but outliers determined. */
  private static final double FAR_SHARE = 1e-3;

  /** A floor on the variance of |e|, which ties would bring to 0. */
  private static final double LEAST_SIZE_VARIANCE = 0.3;

  /** The same for the variance of e. */
  private static final double LEAST_VARIANCE = 0.1;

  /** Residuals that rise by less than this for each normal score are tied, and give no density. */
  private static final double LEAST_RISE = 0.1;

  /** The factor 1.5 z² in Hall and Sheather's bandwidth, for z = 1.96. */
  private static final double HALL_SHEATHER = 5.76;

  /**
   * The span of the sparsity's difference quotient starts at no more than this many normal scores,
   * so that it stays local.
   */
  private static final double FIRST_SPAN = 0.6;

  /** Over tied residuals it grows by this factor. */
  private static final double SPAN_GROWTH = 1.5;

  /** A span of this many normal scores holds every residual. */
  private static final double WIDEST_SPAN = 8;

  public final Bins bins;
  public final WindowLayout windows;
  private final PilotSteps geometry;
  public final Smoothing smoothing;
  private LeastSquaresSmoother centre;
  private double[] spread;
  private @Nullable LeastSquaresSmoother spreadBlend;

  /** Sorted residuals of the final fit. */
  private double[] sortedResiduals = new double[0];

  private double misfit;
  private @Nullable PilotErrors errors;
  private Bins.Rise rises;
  private final double leastSpread;

  /** The rows must be the effective ones, in their {@link Standardisation}. */
  public static Pilot of(Bins bins, Smoothing smoothing, Job job) {
    return of(Dependence.Finding.independent(bins), smoothing, job);
  }

  public static Pilot of(Dependence.Finding found, Smoothing smoothing, Job job) {
    Bins bins = found.bins();
    Pilot pilot = new Pilot(bins, found.roughness(), smoothing, job.part(0, 0.2));
    // Correlated residuals would pass for finer detail.
    Refinement.Residuals residuals =
        bins.folds.areInterleaved() ? pilot::residual : (row, bin) -> 0;
    Bins finer = pilot.geometry.refined(residuals, pilot.centre.breaks.pieces(), job.quiet());
    if (finer != bins) {
      pilot = new Pilot(finer, found.roughness(), smoothing, job.part(0.2, 0.3));
    }
    pilot.secondRound(smoothing.degrees(), found.spreadDesignEffect(), job.part(0.3, 1));
    return pilot;
  }

  /** The residual of each row after the first round. */
  public static Dependence.Residuals firstResiduals(
      Dependence.Finding found, Smoothing smoothing, Job job) {
    Pilot pilot = new Pilot(found.bins(), found.roughness(), smoothing, job);
    return new Dependence.Residuals(pilot.residuals(0, job.quiet()), pilot.residuals(job.quiet()));
  }

  /** Makes the first round. See {@link Dependence.Finding} for the roughness. */
  private Pilot(Bins bins, double roughness, Smoothing smoothing, Job job) {
    this.bins = bins;
    geometry = PilotSteps.of(bins);
    windows = geometry.windows(smoothing, job.quiet());
    this.smoothing = smoothing;
    double[] rough = geometry.initialSpread(job.quiet());
    leastSpread = Math.max(Standardisation.NEGLIGIBLE, QUIET * Numbers.median(rough));
    spread = Numbers.tabulate(bins.size(), bin -> Math.max(roughness * rough[bin], leastSpread));
    double[] start = geometry.initialCentre(spread, job.quiet());
    rises = bins.rises(start, job);
    double[][] starts = new double[Bins.ALL + 1][];
    Arrays.fill(starts, start);
    // The score of Huber (1964).
    BinnedResponses responses =
        steps(
            starts,
            u -> Numbers.clamp(u, -InitialCurve.CLIP, InitialCurve.CLIP),
            FIRST_VARIANCE,
            job.quiet());
    centre = smooth(responses, FIRST_DEGREES, LeastSquaresSmoother.Use.FIRST_LOOK, job);
    rises = bins.rises(centre.curve(), job);
  }

  private void secondRound(int[] degrees, double spreadDesignEffect, Job job) {
    updateSpread(new int[] {1}, spreadDesignEffect, job.part(0, 0.15));
    ScoreFunction score = new ScoreFunction(Numbers.sorted(withoutOutliers(typicalResiduals(1))));
    BinnedResponses responses = steps(centre.values, score::step, score.variance(), job.quiet());
    centre = smooth(responses, degrees, LeastSquaresSmoother.Use.CURVE, job.part(0.15, 0.85));
    rises = bins.rises(centre.curve(), job);
    spreadBlend = updateSpread(SPREAD_DEGREES, spreadDesignEffect, job.part(0.85, 1));
    double[] residuals = typicalResiduals(HELD_OUT_SHARE);
    sortedResiduals = Numbers.sorted(residuals);
    misfit =
        Homogeneity.zScore(
            residuals,
            sortedResiduals,
            Math.max(1, bins.folds.rowsPerIndependent() * residuals.length / bins.sample.size()));
  }

  private LeastSquaresSmoother smooth(
      BinnedResponses responses, int[] degrees, LeastSquaresSmoother.Use use, Job job) {
    Breaks breaks = smoothing.findsBreaks() ? geometry.breaks(responses, job) : Breaks.given(bins);
    return new LeastSquaresSmoother(
        bins, responses, breaks, degrees, windows, smallestRows(), use, job);
  }

  /**
   * Each row's pseudo-response is the curve without its fold, plus the Newton step from its
   * residual.
   */
  private BinnedResponses steps(
      double[][] curve, DoubleUnaryOperator step, double variance, Job job) {
    BinnedResponses responses = new BinnedResponses(bins.size());
    bins.forEach(
        job,
        bin -> {
          double precision = 1 / (variance * spread[bin] * spread[bin]);
          for (int row = bins.starts[bin]; row < bins.starts[bin + 1]; row++) {
            double full = curve[Bins.ALL][bin];
            double base = base(curve, row, bin, 1);
            double response = base + spread[bin] * step.applyAsDouble(standardised(row, bin, base));
            responses.add(
                bins.folds.of(row),
                bin,
                response,
                precision * bins.sample.weight(row) * robustWeight(standardised(row, bin, full)));
          }
        });
    return responses;
  }

  /**
   * σ is the mean of the winsorised absolute residuals. This takes one step of Fisher scoring for
   * log σ, whose information is the same at every x.
   */
  private LeastSquaresSmoother updateSpread(int[] degrees, double designEffect, Job job) {
    double[] sizes =
        Arrays.stream(withoutOutliers(typicalResiduals(HELD_OUT_SHARE)))
            .map(u -> Math.min(Math.abs(u), InitialCurve.CLIP))
            .toArray();
    double mean = Numbers.sum(sizes) / sizes.length;
    double variance =
        designEffect
            * Math.max(
                LEAST_SIZE_VARIANCE,
                Arrays.stream(sizes).map(size -> Numbers.square(size - mean)).sum() / sizes.length);
    BinnedResponses responses = new BinnedResponses(bins.size());
    bins.forEach(
        job.quiet(),
        bin -> {
          double logSpread = Math.log(spread[bin]);
          for (int row = bins.starts[bin]; row < bins.starts[bin + 1]; row++) {
            double residual = residual(row, bin);
            double size = Math.min(Math.abs(residual), InitialCurve.CLIP);
            responses.add(
                bins.folds.of(row),
                bin,
                logSpread + size - 1,
                bins.sample.weight(row) * robustWeight(residual) / variance);
          }
        });

    LeastSquaresSmoother blend =
        new LeastSquaresSmoother(
            bins,
            responses,
            centre.breaks.ofSpread(bins, this::logSize),
            degrees,
            windows,
            SPREAD_COARSENESS * smallestRows(),
            LeastSquaresSmoother.Use.PLAIN,
            job);
    spread =
        Arrays.stream(blend.curve()).map(log -> Math.max(Math.exp(log), leastSpread)).toArray();
    return blend;
  }

  private double logSize(int row) {
    int bin = bins.binOf(row);
    return Math.log(Math.max(Math.abs(residual(row, bin)) * spread[bin], leastSpread));
  }

  private double smallestRows() {
    return Math.max(bins.folds.leastRows(), bins.finestRows());
  }

  private double standardised(int row, int bin, double base) {
    double within = rises.to(row, bin);
    return (bins.sample.y()[row] - base - within) / spread[bin];
  }

  /**
   * A row's residual in spreads, from the full fit moved by the share {@code heldOut} towards the
   * fit without its fold.
   */
  private double residual(int row, int bin, double heldOut) {
    return standardised(row, bin, base(centre.values, row, bin, heldOut));
  }

  private double base(double[][] curve, int row, int bin, double heldOut) {
    double full = curve[Bins.ALL][bin];
    double most = HELD_OUT_REACH * spread[bin];
    return full + heldOut * Numbers.clamp(curve[bins.folds.of(row)][bin] - full, -most, most);
  }

  /** How much a row counts: fully near the curve, and hardly at all far from it. */
  private double robustWeight(double residual) {
    return Numbers.clamp((FAR - Math.abs(residual)) / (FAR - NEAR), FAR_SHARE, 1);
  }

  private double[] withoutOutliers(double[] residuals) {
    double[] near = Arrays.stream(residuals).filter(u -> Math.abs(u) < FAR).toArray();
    return near.length > 0 ? near : residuals;
  }

  /** Residuals that show the shape of the noise, from the stretches that have any. */
  private double[] typicalResiduals(double heldOut) {
    int n = bins.sample.size();
    int count = Math.min(n, Math.max(SHAPE_ROWS, bins.size() * 2));
    boolean anyNoise = Arrays.stream(spread).anyMatch(value -> value > leastSpread);
    double[] sortedResiduals = new double[count];
    int size = 0;
    for (int i = 0, bin = 0; i < count; i++) {
      int row = (int) ((i + 0.5) * n / count);
      bin = bins.binOf(row, bin);
      if (spread[bin] > leastSpread || !anyNoise) {
        sortedResiduals[size++] = residual(row, bin, heldOut);
      }
    }
    return Arrays.copyOf(sortedResiduals, Math.max(size, 1));
  }

  /** The sparsity of e at a level, by the difference quotient of Siddiqui (1960). */
  public double sparsity(double tau) {
    double z = Numbers.normalQuantile(tau);
    // The span of Hall and Sheather (1988), taken on the normal scale so that it fits in the tail.
    double span =
        Math.cbrt(
                HALL_SHEATHER
                    * Numbers.square(Numbers.normalDensity(z))
                    / (2 * z * z + 1)
                    / sortedResiduals.length)
            / Numbers.normalDensity(z);
    for (span = Math.min(span, FIRST_SPAN); span < WIDEST_SPAN; span *= SPAN_GROWTH) {
      double rise =
          Numbers.quantile(sortedResiduals, Numbers.normalProbability(z + span))
              - Numbers.quantile(sortedResiduals, Numbers.normalProbability(z - span));
      if (rise > 2 * LEAST_RISE * span) {
        return rise / (2 * span) / Numbers.normalDensity(z);
      }
    }
    return LEAST_RISE / Numbers.normalDensity(z);
  }

  /** The variance of the residuals, in squared spreads. */
  public double residualVariance() {
    double mean = Numbers.sum(sortedResiduals) / sortedResiduals.length;
    return Math.max(
        LEAST_VARIANCE,
        Arrays.stream(sortedResiduals).map(u -> Numbers.square(u - mean)).sum()
            / sortedResiduals.length);
  }

  public LeastSquaresSmoother centre() {
    return centre;
  }

  public double[] spread() {
    return spread;
  }

  public double residual(int row, int bin) {
    return residual(row, bin, HELD_OUT_SHARE);
  }

  public double[] residuals(Job job) {
    return residuals(HELD_OUT_SHARE, job);
  }

  public double[] residuals(double heldOut, Job job) {
    double[] residuals = new double[bins.sample.size()];
    bins.forEach(
        job,
        bin -> {
          for (int row = bins.starts[bin]; row < bins.starts[bin + 1]; row++) {
            residuals[row] = residual(row, bin, heldOut);
          }
        });
    return residuals;
  }

  public double rise(int row, int bin) {
    return rises.to(row, bin);
  }

  /** The y at which a row would have this residual. */
  public double at(int row, int bin, double residual) {
    return base(centre.values, row, bin, HELD_OUT_SHARE)
        + rises.to(row, bin)
        + spread[bin] * residual;
  }

  /** For each point, m(x) + σ(x) × spreads[point], with the m that was found without its row. */
  public double[] heldOut(Coreset coreset, double[] spreads) {
    double[] values = new double[spreads.length];
    for (int point = 0; point < values.length; point++) {
      int bin = coreset.binOf[point];
      values[point] =
          centre.values[bins.folds.of(coreset.rows[point])][bin] + spread[bin] * spreads[point];
    }
    return values;
  }

  /**
   * The curve that lies a given number of spreads above the centre, as smooth as it was asked for.
   */
  public double[] plusSpreads(double[] spreads) {
    LeastSquaresSmoother blend = Objects.requireNonNull(spreadBlend);
    return Numbers.tabulate(
        spreads.length,
        bin ->
            centre.shown[bin]
                + spread[bin] * Math.exp(blend.shown[bin] - blend.curve()[bin]) * spreads[bin]);
  }

  /** Worked out once, and only for bands. */
  public synchronized PilotErrors errors(Job job) {
    if (errors == null) {
      double[] sizes =
          Arrays.stream(sortedResiduals)
              .map(u -> Math.min(Math.abs(u), InitialCurve.CLIP))
              .toArray();
      errors =
          new PilotErrors(centre, Objects.requireNonNull(spreadBlend), sortedResiduals, sizes, job);
    }
    return errors;
  }

  /** See {@link Homogeneity}. */
  public double misfit() {
    return misfit;
  }
}
