package org.localqr.internal.blend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.localqr.Kernel;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Sample;
import org.localqr.internal.run.Job;

/**
 * One quantile curve of a small sample, from exact local quantile fits. Some candidates correct the
 * pilot, and are precise where the noise keeps its shape along x. The others ignore it, and take
 * over where the quantile is simpler than the centre. Cross-validation weighs them.
 */
final class ExactLevel {
  private static final int[] CORRECTION_DEGREES = {0, 1};
  private static final double[] CORRECTION_LAXITIES = {1, 2.5};
  private static final int[] DIRECT_DEGREES = {2};
  private static final double[] DIRECT_LAXITIES = {0.7, 2};

  /** The smallest windows hold at least this share of the rows; finer detail is the pilot's job. */
  private static final double CORRECTION_SHARE = 0.05;

  private static final double DIRECT_SHARE = 0.02;

  /** The weights fall by a factor of e with each 1 / SHARPNESS of held-out log-likelihood. */
  private static final double SHARPNESS = 0.7;

  /** Head starts for the simpler and the more precise candidates, in the log of their weights. */
  private static final double PER_DEGREE = 1;

  private static final double PER_LAXITY = 2;
  private static final double DIRECT_HANDICAP = 1.5;

  /** A candidate's curve without each fold, and its variance on demand. */
  private record Entry(double[][] values, double handicap, Supplier<double[]> variances) {}

  private final Pilot pilot;
  private final LineCells cells;
  private final double tau;
  private final Kernel kernel;

  /** The noise scale, in spreads. */
  private final double scale;

  private final List<Entry> entries = new ArrayList<>();

  private ExactLevel(Pilot pilot, LineCells cells, double tau, Kernel kernel) {
    this.pilot = pilot;
    this.tau = tau;
    this.kernel = kernel;
    this.cells = cells;
    scale = tau * (1 - tau) * pilot.sparsity(tau);
  }

  static Level quantile(
      Pilot pilot, LineCells cells, Sample residuals, double tau, Kernel kernel, Job job) {
    ExactLevel level = new ExactLevel(pilot, cells, tau, kernel);
    level.addCorrections(residuals.y(), job.part(0, 0.4));
    level.addDirectFits(job.part(0.4, 1));
    return level.stack(job.quiet());
  }

  private void addCorrections(double[] residuals, Job job) {
    double[] scales = Numbers.tabulate(cells.size(), cell -> scale);
    LineWindows tree = tree(Breaks.none(cells.size()), CORRECTION_SHARE);
    for (Candidate candidate :
        Candidate.all(
            tree, fitter(tree, residuals, scales), CORRECTION_DEGREES, CORRECTION_LAXITIES, job)) {
      double[][] values = new double[Cells.ALL + 1][];
      Arrays.setAll(values, fold -> pilot.plusSpreads(fold, candidate.values[fold]));
      entries.add(
          new Entry(
              values,
              PER_DEGREE * candidate.degree - PER_LAXITY * Math.log(candidate.laxity),
              () ->
                  pilot.variancePlusSpreads(
                      candidate.values[Cells.ALL], variances(candidate, scales))));
    }
  }

  private void addDirectFits(Job job) {
    double[] scales = Numbers.tabulate(cells.size(), cell -> scale * pilot.spread[cell]);
    LineWindows tree = tree(pilot.centre.breaks, DIRECT_SHARE);
    for (Candidate candidate :
        Candidate.all(
            tree, fitter(tree, cells.sample.y(), scales), DIRECT_DEGREES, DIRECT_LAXITIES, job)) {
      entries.add(new Entry(candidate.values, DIRECT_HANDICAP, () -> variances(candidate, scales)));
    }
  }

  private LineWindows tree(Breaks breaks, double share) {
    double rows =
        Math.max(2 * CheckLoss.TAIL_ROWS_PER_TERM / Numbers.tail(tau), share * cells.sample.size());
    return new LineWindows(cells, breaks.pieces(), rows, kernel);
  }

  private Candidate.Fitter fitter(LineWindows tree, double[] responses, double[] scales) {
    double[] weights = new double[responses.length];
    for (int cell = 0; cell < cells.size(); cell++) {
      for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
        weights[row] = cells.sample.weight(row) / scales[cell];
      }
    }
    return (degree, fold) -> new CheckLoss(tree, responses, weights, tau, degree, fold);
  }

  private double[] variances(Candidate candidate, double[] scales) {
    double[] precision =
        Numbers.tabulate(
            cells.size(),
            cell -> cells.weight(cell) * tau * (1 - tau) / Numbers.square(scales[cell]));
    return Arrays.stream(candidate.standardErrors(precision)).map(Numbers::square).toArray();
  }

  private double[] heldOutLoss(Entry entry) {
    double[] losses = new double[cells.size()];
    for (int cell = 0; cell < losses.length; cell++) {
      for (int row = cells.starts[cell]; row < cells.starts[cell + 1]; row++) {
        double residual = cells.sample.y()[row] - entry.values[Cells.fold(row)][cell];
        losses[cell] +=
            cells.sample.weight(row)
                * Numbers.checkLoss(residual, tau)
                / (scale * pilot.spread[cell]);
      }
    }
    return losses;
  }

  private Level stack(Job job) {
    double[][] losses = entries.stream().map(this::heldOutLoss).toArray(double[][]::new);
    double[] handicaps = entries.stream().mapToDouble(Entry::handicap).toArray();
    double[][] weights = Stacking.weights(losses, handicaps, cells, SHARPNESS, job);
    IntFunction<double[]> curves = i -> entries.get(i).values[Cells.ALL];
    return new Level(
        Stacking.mix(weights, curves),
        () -> Stacking.variances(weights, curves, i -> entries.get(i).variances.get()));
  }
}
