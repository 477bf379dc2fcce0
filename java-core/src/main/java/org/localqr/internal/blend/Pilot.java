package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/**
 * The centre and the spread of the data along x, which all quantile levels share. Both are blends
 * of Newton steps from the round before, so they are robust and yet use every row.
 */
final class Pilot {
  /** The first round cuts residuals from the running median at this many spreads. */
  private static final double FIRST_CLIP = 3;

  /** The variance of a first-round response, in squared spreads. Normal noise has pi / 2. */
  private static final double FIRST_VARIANCE = 1.8;

  /** The spread is the mean absolute residual, each cut at this many spreads. */
  private static final double SPREAD_CLIP = 3.5;

  /** A round shrinks the spread by at most this factor, which keeps it positive. */
  private static final double LARGEST_SHRINK = 0.2;

  /** Where there is no noise, the spread is this share of its mean, or else of the range of y. */
  private static final double QUIET = 1e-3;

  private static final double SILENT = 1e-7;

  /**
   * The shape of the noise is read from this many rows, or from two for each cell if that is more.
   */
  private static final int SHAPE_ROWS = 2048;

  private static final int[] SPREAD_DEGREES = {0, 1, 2};

  /** The smallest windows hold at least this many rows; the spread needs more than the centre. */
  private static final double SMALLEST_WINDOW = 7;

  private static final double SMALLEST_SPREAD_WINDOW = 24;

  /** The spread is resolved this many times less finely than the centre. */
  private static final double SPREAD_COARSENESS = 4;

  /** The first round only has to find the features, which one degree does. */
  private static final int[] FIRST_DEGREES = {2};

  /** See {@link #residual}. */
  private static final double HALF = 0.5;

  final Cells cells;
  private final Kernel kernel;
  private final double finest;
  MeanBlend centre;
  double[] spread;
  private final MeanBlend spreadBlend;

  /** Sorted residuals of the final fit. */
  private final double[] shape;

  private double @Nullable [][] ownVariances;
  private Cells.Rise rises;
  private double leastSpread;

  /**
   * The sample's y must have a range near 1, and its weights must be in their unit. No window holds
   * fewer rows than {@code finest}.
   */
  Pilot(Cells cells, double finest, int[] degrees, Kernel kernel, Job job) {
    this.cells = cells;
    this.finest = finest;
    this.kernel = kernel;
    double[] start = cells.roughLocation(job.quiet());
    spread = cells.roughSpread(job.quiet());
    leastSpread = Math.max(SILENT, QUIET * Numbers.median(spread));
    spread = Numbers.tabulate(cells.size(), cell -> Math.max(spread[cell], leastSpread));
    rises = cells.rises(start);
    double[][] starts = new double[Cells.ALL + 1][];
    Arrays.fill(starts, start);
    Responses responses =
        steps(starts, u -> Numbers.clamp(u, -FIRST_CLIP, FIRST_CLIP), FIRST_VARIANCE, job.quiet());
    centre = smooth(responses, FIRST_DEGREES, job.part(0, 0.25));
    rises = cells.rises(centre.curve());
    updateSpread(job.part(0.25, 0.35));
    Score score = new Score(Numbers.sorted(typicalResiduals(1)));
    centre =
        smooth(
            steps(centre.values, score::step, score.variance(), job.quiet()),
            degrees,
            job.part(0.35, 0.9));
    rises = cells.rises(centre.curve());
    spreadBlend = updateSpread(job.part(0.9, 1));
    shape = Numbers.sorted(typicalResiduals(HALF));
  }

  private MeanBlend smooth(Responses responses, int[] degrees, Job job) {
    Breaks breaks = cells.breaks(responses, job);
    return new MeanBlend(
        cells, responses, breaks, degrees, kernel, Math.max(SMALLEST_WINDOW, finest), 1, job);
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
            double base = curve[Cells.fold(row)][cell];
            double response =
                base + spread[cell] * step.applyAsDouble(standardised(row, cell, base));
            responses.add(Cells.fold(row), cell, response, precision * cells.sample.weight(row));
          }
        });
    return responses;
  }

  private MeanBlend updateSpread(Job job) {
    double[] sizes =
        Arrays.stream(typicalResiduals(HALF))
            .map(u -> Math.min(Math.abs(u), SPREAD_CLIP))
            .toArray();
    double mean = Numbers.sum(sizes) / sizes.length;
    double variance =
        Math.max(
            0.3,
            Arrays.stream(sizes).map(size -> Numbers.square(size - mean)).sum() / sizes.length);
    Responses responses = new Responses(cells.size());
    cells.forEach(
        job.quiet(),
        cell -> {
          double precision = 1 / (variance * spread[cell] * spread[cell]);
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            double size = Math.min(Math.abs(residual(row, cell, HALF)), SPREAD_CLIP);
            responses.add(
                Cells.fold(row), cell, spread[cell] * size, precision * cells.sample.weight(row));
          }
        });
    MeanBlend blend =
        new MeanBlend(
            cells,
            responses,
            Breaks.none(cells.size()),
            SPREAD_DEGREES,
            kernel,
            Math.max(SMALLEST_SPREAD_WINDOW, SPREAD_COARSENESS * finest),
            1,
            job);
    double[] old = spread;
    spread =
        Numbers.tabulate(
            old.length,
            cell ->
                Math.max(Math.max(blend.curve()[cell], LARGEST_SHRINK * old[cell]), leastSpread));
    return blend;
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
    double full = centre.curve()[cell];
    return standardised(row, cell, full + heldOut * (centre.values[Cells.fold(row)][cell] - full));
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
      while (cells.starts[cell + 1] <= row) {
        cell++;
      }
      if (spread[cell] > leastSpread || !anyNoise) {
        shape[size++] = residual(row, cell, heldOut);
      }
    }
    return Arrays.copyOf(shape, Math.max(size, 1));
  }

  /** The inverse density of the residuals at a quantile. Ties there widen the span looked at. */
  double sparsity(double tau) {
    double z = Numbers.normalQuantile(tau);
    // The span of Hall and Sheather (1988), taken on the normal scale so that it fits in the tail.
    double span =
        Math.cbrt(5.76 * Numbers.square(Numbers.normalDensity(z)) / (2 * z * z + 1) / shape.length)
            / Numbers.normalDensity(z);
    for (span = Math.min(span, 0.6); span < 8; span *= 1.5) {
      double rise =
          Numbers.quantile(shape, Numbers.normalProbability(z + span))
              - Numbers.quantile(shape, Numbers.normalProbability(z - span));
      if (rise > 0.2 * span) {
        return rise / (2 * span) / Numbers.normalDensity(z);
      }
    }
    return 0.1 / Numbers.normalDensity(z);
  }

  /** The variance of the residuals, in squared spreads. */
  double residualVariance() {
    double mean = Numbers.sum(shape) / shape.length;
    return Math.max(
        0.1, Arrays.stream(shape).map(u -> Numbers.square(u - mean)).sum() / shape.length);
  }

  /** The sample, with each y replaced by its residual in spreads. */
  Sample residuals(Job job) {
    double[] residuals = new double[cells.sample.size()];
    cells.forEach(
        job,
        cell -> {
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            residuals[row] = residual(row, cell, HALF);
          }
        });
    return new Sample(cells.sample.x(), residuals, cells.sample.weights());
  }

  /** The curve that lies a given number of spreads above the centre, without one fold. */
  double[] plusSpreads(int fold, double[] spreads) {
    return Numbers.tabulate(
        spreads.length, cell -> centre.values[fold][cell] + spread[cell] * spreads[cell]);
  }

  /**
   * Its variance. The correction sets the overall level anew, so the pilot's own does not count.
   */
  double[] variancePlusSpreads(double[] spreads, double[] variances) {
    if (ownVariances == null) {
      ownVariances = new double[][] {centre.shapeVariances(), spreadBlend.shapeVariances()};
    }
    double[][] own = ownVariances;
    return Numbers.tabulate(
        spreads.length,
        cell ->
            own[0][cell]
                + Numbers.square(spreads[cell]) * own[1][cell]
                + Numbers.square(spread[cell]) * variances[cell]);
  }
}
