package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.blend.cells.SpaceCells;
import org.localqr.internal.blend.dependence.Dependence;
import org.localqr.internal.blend.rows.Units;
import org.localqr.internal.blend.windows.Responses;
import org.localqr.internal.blend.windows.Sketch;
import org.localqr.internal.blend.windows.Windows;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;

/**
 * The centre and the spread of the data along x, which all quantile levels share. Both are blends
 * of Newton steps from the round before, so they are robust and yet use every row.
 */
public final class Pilot {

  /** The variance of a first-round response, in squared spreads: that of normal noise. */
  private static final double FIRST_VARIANCE = Math.PI / 2;

  /** The spread is the mean absolute residual, each cut at this many spreads. */
  private static final double SPREAD_CLIP = 3.5;

  /** A round shrinks the spread by at most this factor, which keeps it positive. */
  private static final double LARGEST_SHRINK = 0.2;

  /**
   * Where there is no noise, the spread is this share of its median, or else {@link Units#SILENT}.
   */
  private static final double QUIET = 1e-3;

  /**
   * The shape of the noise is read from this many rows, or from two for each cell if that is more.
   */
  private static final int SHAPE_ROWS = 2048;

  /** Lines would add nothing to a blend of these. */
  private static final int[] SPREAD_DEGREES = {0, 2};

  /** The spread is resolved this many times less finely than the centre. */
  private static final double SPREAD_COARSENESS = 4;

  /** The first round only has to find the features, which one degree does. */
  private static final int[] FIRST_DEGREES = {2};

  /** See {@link #residual}. */
  private static final double HALF = 0.5;

  /** A fit without a fold that strays further than this many spreads has lost its footing. */
  private static final double HELD_OUT_REACH = 4;

  /** Rows count less from this many spreads out, and only by the last share from the next. */
  private static final double NEAR = 5;

  private static final double FAR = 20;
  private static final double FAR_SHARE = 1e-3;

  /** Floors on the variances of |residual| and of the residual, which ties would bring to 0. */
  private static final double LEAST_SIZE_VARIANCE = 0.3;

  private static final double LEAST_VARIANCE = 0.1;

  /** Residuals that rise by less than this for each normal score are tied, and give no density. */
  private static final double LEAST_RISE = 0.1;

  /** The factor 1.5 z² in Hall and Sheather's bandwidth, for z = 1.96. */
  private static final double HALL_SHEATHER = 5.76;

  /** The span of a sparsity starts at no more normal scores than this, so that it stays local. */
  private static final double FIRST_SPAN = 0.6;

  /** Over ties it grows by this factor, up to the next, which holds every residual. */
  private static final double SPAN_GROWTH = 1.5;

  private static final double WIDEST_SPAN = 8;

  public final Cells cells;
  public final Windows windows;
  private MeanBlend centre;
  private double[] spread;
  private @Nullable MeanBlend spreadBlend;

  /** Sorted residuals of the final fit. */
  private double[] shape = new double[0];

  private final Map<Integer, double[][]> ownVariances = new ConcurrentHashMap<>();
  private Cells.Rise rises;
  private final double leastSpread;

  /** The rows must be {@link CountedRows}, in their {@link Units}. */
  public static Pilot of(Cells cells, int[] degrees, KernelShape kernel, Job job) {
    return of(Dependence.Finding.independent(cells), degrees, kernel, job);
  }

  public static Pilot of(Dependence.Finding found, int[] degrees, KernelShape kernel, Job job) {
    Cells cells = found.cells();
    Pilot pilot = new Pilot(cells, found.roughness(), kernel, job.part(0, 0.2));
    // Correlated residuals would pass for finer detail.
    Refinement.Residuals residuals = cells.folds.areInTurn() ? pilot::residual : (row, cell) -> 0;
    Cells finer =
        cells instanceof LineCells line
            ? line.split(
                Refinement.parts(line, residuals, pilot.centre.breaks.pieces(), job.quiet()),
                job.quiet())
            : cells;
    if (finer != cells) {
      pilot = new Pilot(finer, found.roughness(), kernel, job.part(0.2, 0.3));
    }
    pilot.secondRound(degrees, found.ofSpread(), job.part(0.3, 1));
    return pilot;
  }

  /** The residual of each row after the first round. */
  public static Dependence.Residuals firstResiduals(
      Dependence.Finding found, KernelShape kernel, Job job) {
    Pilot pilot = new Pilot(found.cells(), found.roughness(), kernel, job);
    return new Dependence.Residuals(pilot.residuals(0, job.quiet()), pilot.residuals(job.quiet()));
  }

  /** Makes the first round. See {@link Dependence.Finding} for the roughness. */
  private Pilot(Cells cells, double roughness, KernelShape kernel, Job job) {
    this.cells = cells;
    windows = Windows.of(cells, kernel, job.quiet());
    double[] rough =
        cells instanceof LineCells line
            ? RoughCurve.spread(line, job.quiet())
            : RoughSurface.spread((SpaceCells) cells, job.quiet());
    leastSpread = Math.max(Units.SILENT, QUIET * Numbers.median(rough));
    spread = Numbers.tabulate(cells.size(), cell -> Math.max(roughness * rough[cell], leastSpread));
    double[] start =
        cells instanceof LineCells line
            ? RoughCurve.location(line, spread, job.quiet())
            : RoughSurface.location((SpaceCells) cells, spread, job.quiet());
    rises = cells.rises(start);
    double[][] starts = new double[Cells.ALL + 1][];
    Arrays.fill(starts, start);
    Responses responses =
        steps(
            starts,
            u -> Numbers.clamp(u, -RoughCurve.CLIP, RoughCurve.CLIP),
            FIRST_VARIANCE,
            job.quiet());
    centre = smooth(responses, FIRST_DEGREES, MeanBlend.Use.FIRST_LOOK, job);
    rises = cells.rises(centre.curve());
  }

  private void secondRound(int[] degrees, double spreadRedundancy, Job job) {
    updateSpread(spreadRedundancy, job.part(0, 0.15));
    Score score = new Score(Numbers.sorted(withoutFarOnes(typicalResiduals(1))));
    Responses responses = steps(centre.values, score::step, score.variance(), job.quiet());
    centre = smooth(responses, degrees, MeanBlend.Use.CURVE, job.part(0.15, 0.85));
    rises = cells.rises(centre.curve());
    spreadBlend = updateSpread(spreadRedundancy, job.part(0.85, 1));
    shape = Numbers.sorted(typicalResiduals(HALF));
  }

  private MeanBlend smooth(Responses responses, int[] degrees, MeanBlend.Use use, Job job) {
    // The edge of a surface is left to small windows.
    Breaks breaks =
        cells instanceof LineCells line
            ? Breaks.find(line, responses, job)
            : Breaks.none(cells.size());
    return new MeanBlend(cells, responses, breaks, degrees, windows, smallestRows(), use, job);
  }

  /**
   * Each row's response is the curve without its fold, plus the step that its residual asks for.
   */
  private Responses steps(double[][] curve, DoubleUnaryOperator step, double variance, Job job) {
    Responses responses = new Responses(cells.size());
    cells.forEach(
        job,
        cell -> {
          double precision = 1 / (variance * spread[cell] * spread[cell]);
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            double full = curve[Cells.ALL][cell];
            double base = base(curve, row, cell, 1);
            double response =
                base + spread[cell] * step.applyAsDouble(standardised(row, cell, base));
            responses.add(
                cells.folds.of(row),
                cell,
                response,
                precision * cells.sample.weight(row) * nearness(standardised(row, cell, full)));
          }
        });
    return responses;
  }

  private MeanBlend updateSpread(double redundancy, Job job) {
    double[] sizes =
        Arrays.stream(withoutFarOnes(typicalResiduals(HALF)))
            .map(u -> Math.min(Math.abs(u), SPREAD_CLIP))
            .toArray();
    double mean = Numbers.sum(sizes) / sizes.length;
    double variance =
        redundancy
            * Math.max(
                LEAST_SIZE_VARIANCE,
                Arrays.stream(sizes).map(size -> Numbers.square(size - mean)).sum() / sizes.length);
    Responses responses = new Responses(cells.size());
    cells.forEach(
        job.quiet(),
        cell -> {
          double precision = 1 / (variance * spread[cell] * spread[cell]);
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            double residual = residual(row, cell);
            double size = Math.min(Math.abs(residual), SPREAD_CLIP);
            responses.add(
                cells.folds.of(row),
                cell,
                spread[cell] * size,
                precision * cells.sample.weight(row) * nearness(residual));
          }
        });
    MeanBlend blend =
        new MeanBlend(
            cells,
            responses,
            Breaks.none(cells.size()),
            SPREAD_DEGREES,
            windows,
            SPREAD_COARSENESS * smallestRows(),
            MeanBlend.Use.SPREAD,
            job);
    double[] old = spread;
    spread =
        Numbers.tabulate(
            old.length,
            cell ->
                Math.max(Math.max(blend.curve()[cell], LARGEST_SHRINK * old[cell]), leastSpread));
    return blend;
  }

  private double smallestRows() {
    return Math.max(cells.folds.leastRows(), cells.finestRows());
  }

  private double standardised(int row, int cell, double base) {
    double within = rises.to(row, cell);
    return (cells.sample.y()[row] - base - within) / spread[cell];
  }

  /**
   * A row's residual in units of the spread. Residuals from the full fit are too small and held-out
   * ones too large, by the same amount, so a {@code heldOut} share of one half has the right size.
   */
  private double residual(int row, int cell, double heldOut) {
    return standardised(row, cell, base(centre.values, row, cell, heldOut));
  }

  private double base(double[][] curve, int row, int cell, double heldOut) {
    double full = curve[Cells.ALL][cell];
    double most = HELD_OUT_REACH * spread[cell];
    return full + heldOut * Numbers.clamp(curve[cells.folds.of(row)][cell] - full, -most, most);
  }

  /** How much a row counts: fully near the curve, and hardly at all far from it. */
  private double nearness(double residual) {
    return Numbers.clamp((FAR - Math.abs(residual)) / (FAR - NEAR), FAR_SHARE, 1);
  }

  private double[] withoutFarOnes(double[] residuals) {
    double[] near = Arrays.stream(residuals).filter(u -> Math.abs(u) < FAR).toArray();
    return near.length > 0 ? near : residuals;
  }

  /** Residuals that show the shape of the noise, from the stretches that have any. */
  private double[] typicalResiduals(double heldOut) {
    int n = cells.sample.size();
    int count = Math.min(n, Math.max(SHAPE_ROWS, cells.size() * 2));
    boolean anyNoise = Arrays.stream(spread).anyMatch(value -> value > leastSpread);
    double[] shape = new double[count];
    int size = 0;
    for (int i = 0, cell = 0; i < count; i++) {
      int row = (int) ((i + 0.5) * n / count);
      cell = cells.cellOf(row, cell);
      if (spread[cell] > leastSpread || !anyNoise) {
        shape[size++] = residual(row, cell, heldOut);
      }
    }
    return Arrays.copyOf(shape, Math.max(size, 1));
  }

  /** The inverse density of the residuals at a quantile. Ties there widen the span looked at. */
  public double sparsity(double tau) {
    double z = Numbers.normalQuantile(tau);
    // The span of Hall and Sheather (1988), taken on the normal scale so that it fits in the tail.
    double span =
        Math.cbrt(
                HALL_SHEATHER
                    * Numbers.square(Numbers.normalDensity(z))
                    / (2 * z * z + 1)
                    / shape.length)
            / Numbers.normalDensity(z);
    for (span = Math.min(span, FIRST_SPAN); span < WIDEST_SPAN; span *= SPAN_GROWTH) {
      double rise =
          Numbers.quantile(shape, Numbers.normalProbability(z + span))
              - Numbers.quantile(shape, Numbers.normalProbability(z - span));
      if (rise > 2 * LEAST_RISE * span) {
        return rise / (2 * span) / Numbers.normalDensity(z);
      }
    }
    return LEAST_RISE / Numbers.normalDensity(z);
  }

  /** The variance of the residuals, in squared spreads. */
  public double residualVariance() {
    double mean = Numbers.sum(shape) / shape.length;
    return Math.max(
        LEAST_VARIANCE,
        Arrays.stream(shape).map(u -> Numbers.square(u - mean)).sum() / shape.length);
  }

  public MeanBlend centre() {
    return centre;
  }

  public double[] spread() {
    return spread;
  }

  public double residual(int row, int cell) {
    return residual(row, cell, HALF);
  }

  public double[] residuals(Job job) {
    return residuals(HALF, job);
  }

  private double[] residuals(double heldOut, Job job) {
    double[] residuals = new double[cells.sample.size()];
    cells.forEach(
        job,
        cell -> {
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            residuals[row] = residual(row, cell, heldOut);
          }
        });
    return residuals;
  }

  public double rise(int row, int cell) {
    return rises.to(row, cell);
  }

  /** The y at which a row would have this residual. */
  public double at(int row, int cell, double residual) {
    return base(centre.values, row, cell, HALF) + rises.to(row, cell) + spread[cell] * residual;
  }

  /** At the cell of each point, what lies some spreads above the centre found without its row. */
  public double[] heldOut(Sketch sketch, double[] spreads) {
    double[] values = new double[spreads.length];
    for (int point = 0; point < values.length; point++) {
      int cell = sketch.cellOf[point];
      values[point] =
          centre.values[cells.folds.of(sketch.rows[point])][cell] + spread[cell] * spreads[point];
    }
    return values;
  }

  /** The curve that lies a given number of spreads above the centre. */
  public double[] plusSpreads(double[] spreads) {
    return Numbers.tabulate(
        spreads.length, cell -> centre.curve()[cell] + spread[cell] * spreads[cell]);
  }

  /**
   * Its variance. The correction sets the overall level anew, so the pilot's own does not count.
   */
  public double[] variancePlusSpreads(int order, double[] spreads, double[] variances) {
    double[][] own =
        ownVariances.computeIfAbsent(
            order,
            key ->
                new double[][] {
                  centre.shapeVariances(order),
                  Objects.requireNonNull(spreadBlend).shapeVariances(order)
                });
    return Numbers.tabulate(
        spreads.length,
        cell ->
            own[0][cell]
                + Numbers.square(spreads[cell]) * own[1][cell]
                + Numbers.square(spread[cell]) * variances[cell]);
  }
}
