package org.localqr.internal.blend;

import java.util.Arrays;
import java.util.function.Supplier;
import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.CheckLossSolver;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Window;

/**
 * One curve of a large sample, or the mean of any: the pilot, plus a least-squares blend of what
 * its residuals say about the level. In a bin of enough rows, their quantile is nearly normal and
 * says nearly all, so the cost of the blend does not grow with the rows.
 */
final class BinnedLevel {
  /** A bin holds at least this many rows, and this many beyond the quantile. */
  private static final int LEAST_ROWS = 32;

  private static final double LEAST_TAIL_ROWS = 6;
  private static final int MOST_BINS = 512;

  /** A bin's own variance is noisy, so it is pooled with this many neighbours on each side. */
  private static final int POOLED = 4;

  /** Ties can make a bin look exact; it is trusted no more than this, relative to a typical bin. */
  private static final double LEAST_VARIANCE = 0.05;

  /** The smallest window holds this share of the bins; finer detail is the job of the pilot. */
  private static final double SMALLEST_SHARE = 0.01;

  private static final int[] DEGREES = {0, 1, 2};

  /** The residuals are usually flat, so a correction must earn its place more than the pilot. */
  private static final double CAUTION = 2;

  private BinnedLevel() {}

  static Level quantile(Pilot pilot, Sample residuals, double tau, Kernel kernel, Job job) {
    int n = residuals.size();
    int rows =
        (int)
            Math.min(
                n,
                Math.max(
                    Math.max(LEAST_ROWS, LEAST_TAIL_ROWS / Numbers.tail(tau)),
                    (double) n / MOST_BINS));
    Cells.Bins binning = pilot.cells.bins(rows, job.quiet());
    Cells bins = binning.rows();
    Cells points = binning.points();
    double span = Numbers.tail(tau) / 2;
    double[] quantiles = new double[bins.size()];
    double[] sparsities = new double[bins.size()];
    job.part(0, 0.6)
        .forRanges(
            bins.size(),
            Math.max(1, Job.ROWS_PER_TASK / rows),
            (from, to) -> {
              Constant middle = new Constant(residuals, tau);
              Constant lower = new Constant(residuals, tau - span);
              Constant upper = new Constant(residuals, tau + span);
              for (int bin = from; bin < to; bin++) {
                int start = bins.starts[bin];
                int end = bins.starts[bin + 1];
                int probeEnd = Math.min(end, start + (int) (4 * LEAST_TAIL_ROWS / span));
                quantiles[bin] = middle.of(start, end);
                sparsities[bin] =
                    (upper.of(start, probeEnd) - lower.of(start, probeEnd)) / (2 * span);
              }
            });
    double least = LEAST_VARIANCE * Numbers.square(pilot.sparsity(tau));
    Responses responses = new Responses(points.size());
    for (int bin = 0; bin < bins.size(); bin++) {
      double[] nearby =
          Arrays.copyOfRange(
              sparsities, Math.max(0, bin - POOLED), Math.min(bins.size(), bin + POOLED + 1));
      double squared = Math.max(least, Numbers.square(Numbers.sum(nearby) / nearby.length));
      responses.add(
          bin % Cells.FOLDS, bin, quantiles[bin], bins.weight(bin) / (tau * (1 - tau) * squared));
    }
    MeanBlend blend =
        new MeanBlend(
            points,
            responses,
            Breaks.none(points.size()),
            DEGREES,
            kernel,
            SMALLEST_SHARE * bins.size(),
            CAUTION,
            job.part(0.6, 0.9));
    double[] correction = binning.toCells().apply(blend.curve());
    double shift = remainingShift(pilot.cells, residuals, correction, tau, job.part(0.9, 1));
    return corrected(
        pilot,
        Numbers.tabulate(correction.length, cell -> correction[cell] + shift),
        () -> binning.toCells().apply(blend.variances()));
  }

  static Level mean(Pilot pilot, Sample residuals, Kernel kernel, Job job) {
    Cells cells = pilot.cells;
    double precision = 1 / pilot.residualVariance();
    Responses responses = new Responses(cells.size());
    cells.forEach(
        job.quiet(),
        cell -> {
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            responses.add(
                Cells.fold(row), cell, residuals.y()[row], precision * residuals.weight(row));
          }
        });
    MeanBlend blend =
        new MeanBlend(
            cells,
            responses,
            Breaks.none(cells.size()),
            DEGREES,
            kernel,
            Math.max(LEAST_ROWS, SMALLEST_SHARE * residuals.size()),
            CAUTION,
            job);
    return corrected(pilot, blend.curve(), blend::variances);
  }

  /** The quantile of a bin has a small bias, nearly the same in all bins, which this removes. */
  private static double remainingShift(
      Cells cells, Sample residuals, double[] correction, double tau, Job job) {
    double[] left = new double[residuals.size()];
    cells.forEach(
        job,
        cell -> {
          for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
            left[row] = residuals.y()[row] - correction[cell];
          }
        });
    return new Constant(new Sample(residuals.x(), left, residuals.weights()), tau)
        .of(0, left.length);
  }

  private static Level corrected(Pilot pilot, double[] correction, Supplier<double[]> variances) {
    return new Level(
        pilot.plusSpreads(Cells.ALL, correction),
        () -> pilot.variancePlusSpreads(correction, variances.get()));
  }

  /** The exact weighted quantile of runs of rows. Each starts from the one before. */
  private static final class Constant {
    private final Window window;
    private final CheckLossSolver solver;
    private final Polynomial fit = new Polynomial();

    Constant(Sample sample, double tau) {
      window = new Window(sample, Kernel.UNIFORM, 0);
      solver = new CheckLossSolver(tau);
    }

    double of(int from, int to) {
      window.cover(from, to);
      solver.refine(window, 0, fit);
      return fit.coefficients[0];
    }
  }
}
