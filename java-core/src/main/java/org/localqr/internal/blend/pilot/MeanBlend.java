package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.blend.windows.Candidate;
import org.localqr.internal.blend.windows.Responses;
import org.localqr.internal.blend.windows.Stacking;
import org.localqr.internal.blend.windows.WindowRule;
import org.localqr.internal.blend.windows.WindowTree;
import org.localqr.internal.blend.windows.Windows;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/** The blend under squared loss: an adaptive smoother of responses with known precision. */
public final class MeanBlend {
  /** From bold to a single polynomial, with a head start for the laxer ones. */
  private static final List<WindowRule> RULES =
      List.of(
          new WindowRule.Tested(0.6, 0.51),
          new WindowRule.Tested(1.4, -0.34),
          new WindowRule.Tested(3.5, -1.25),
          new WindowRule.AtDepth(0, -2));

  /** The handicap of each further term. */
  private static final double PER_TERM = 1.2;

  /** See {@link Windows#over}. */
  private static final double SPACING = 0.75;

  /** The curve at each cell, without each fold. */
  final double[][] values = new double[Cells.ALL + 1][];

  public final int[] degrees;
  public final Breaks breaks;
  public final WindowTree tree;
  public final Candidate.Fitter fitter;
  private final Responses responses;
  private final List<Candidate> candidates;
  private final double[][] weights;

  /** {@code caution} multiplies the head starts of the simpler candidates. */
  public MeanBlend(
      Cells cells,
      Responses raw,
      Breaks breaks,
      int[] degrees,
      Windows windows,
      double smallestRows,
      double caution,
      Job job) {
    this.degrees = degrees;
    this.breaks = breaks;
    responses = raw.minus(breaks.bends());
    tree = windows.over(cells, breaks.pieces(), smallestRows, SPACING);
    fitter = tree.leastSquares(responses, job.part(0, 0.3));
    candidates = Candidate.all(tree, fitter, cells::cellsOf, degrees, RULES, job.part(0.3, 1));
    double[][] losses = new double[candidates.size()][];
    double[] handicaps = new double[losses.length];
    job.quiet().forEach(losses.length, i -> losses[i] = heldOutLoss(candidates.get(i)));
    for (int i = 0; i < losses.length; i++) {
      Candidate candidate = candidates.get(i);
      handicaps[i] =
          caution * (PER_TERM * (tree.terms(candidate.degree) - 1) + candidate.rule.handicap());
    }
    weights = Stacking.weights(losses, handicaps, cells);
    job.quiet()
        .forEach(
            Cells.ALL + 1,
            fold -> {
              double[] mixed = Stacking.mix(weights, i -> candidates.get(i).values[fold]);
              values[fold] =
                  Numbers.tabulate(mixed.length, cell -> mixed[cell] + breaks.bends()[cell]);
            });
  }

  private double[] heldOutLoss(Candidate candidate) {
    double[] losses = new double[tree.cells().size()];
    for (int fold = 0; fold < Cells.FOLDS; fold++) {
      for (int cell = 0; cell < losses.length; cell++) {
        double precision = responses.precision()[fold][cell];
        if (precision > 0) {
          double error =
              responses.weighted()[fold][cell] / precision - candidate.values[fold][cell];
          losses[cell] += precision * error * error / 2;
        }
      }
    }
    return losses;
  }

  public double[] curve() {
    return values[Cells.ALL];
  }

  public double[] bandwidths(Job job) {
    double[][] logs = new double[candidates.size()][];
    job.forEach(logs.length, i -> logs[i] = candidates.get(i).logBandwidths());
    return Arrays.stream(Stacking.mix(weights, i -> logs[i])).map(Math::exp).toArray();
  }

  /** Of the curve for order 0, and of its slope for order 1. */
  public double[] variances(int order) {
    double[] precision = responses.precision()[Cells.ALL];
    double[] smooth =
        Stacking.variances(
            weights,
            i -> tree.cells().derivative(candidates.get(i).values[Cells.ALL], order),
            i ->
                Arrays.stream(candidates.get(i).standardErrors(order, precision))
                    .map(Numbers::square)
                    .toArray());
    return order > 0
        ? smooth
        : Numbers.tabulate(smooth.length, cell -> smooth[cell] + breaks.doubts()[cell]);
  }

  /** The variances, less that of the curve's overall level. */
  public double[] shapeVariances(int order) {
    double ofLevel =
        order > 0 ? 0 : tree.cells().copies / Numbers.sum(responses.precision()[Cells.ALL]);
    return Arrays.stream(variances(order))
        .map(variance -> Math.max(0, variance - ofLevel))
        .toArray();
  }
}
