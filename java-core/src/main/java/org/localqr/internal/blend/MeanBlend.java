package org.localqr.internal.blend;
import java.util.Arrays;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.Kernel;
import java.util.List;

/** The blend under squared loss: an adaptive smoother of responses with known precision. */
final class MeanBlend {
  static final double[] LAXITIES = {P.g("l0", 0.6), P.g("l1", 1.4), P.g("l2", 3.5), Candidate.GLOBAL};
  private static final double SHARPNESS = P.g("sharp", 0.8);
  private static final double GLOBAL_BONUS = P.g("hglob", 2);
  private static final double PER_DEGREE = P.g("hdeg", 1.2);
  private static final double PER_LAXITY = P.g("hlax", 1);

  /** The curve at each cell, without each fold. */
  final double[][] values = new double[Cells.ALL + 1][];

  final int[] degrees;
  final Breaks breaks;
  final WindowTree tree;
  final SquaredLoss loss;
  private final Responses responses;
  private final List<Candidate> candidates;
  private final double[][] weights;

  MeanBlend(Cells cells, Responses raw, Breaks breaks, int[] degrees, Kernel kernel, double smallestRows, double caution, Job job) {
    this.degrees = degrees;
    this.breaks = breaks;
    responses = raw.minus(breaks.bends());
    tree = new WindowTree(cells, breaks.pieces(), smallestRows, kernel);
    loss = new SquaredLoss(tree, responses, job.part(0, 0.3));
    candidates = Candidate.all(tree, loss::fits, degrees, LAXITIES, job.part(0.3, 1));
    double[][] losses = new double[candidates.size()][];
    double[] handicaps = new double[losses.length];
    job.quiet().forEach(losses.length, i -> losses[i] = heldOutLoss(candidates.get(i)));
    for (int i = 0; i < losses.length; i++) {
      handicaps[i] = caution * (PER_DEGREE * candidates.get(i).degree - (candidates.get(i).laxity == Candidate.GLOBAL ? GLOBAL_BONUS : PER_LAXITY * Math.log(candidates.get(i).laxity)));
    }
    weights = Stacking.weights(losses, handicaps, cells, SHARPNESS);
    for (int fold = 0; fold <= Cells.ALL; fold++) {
      int left = fold;
      values[fold] = Stacking.mix(weights, i -> candidates.get(i).values[left]);
      for (int cell = 0; cell < cells.size(); cell++) {
        values[fold][cell] += breaks.bends()[cell];
      }
    }
  }

  private double[] heldOutLoss(Candidate candidate) {
    double[] losses = new double[tree.cells.size()];
    for (int fold = 0; fold < Cells.FOLDS; fold++) {
      for (int cell = 0; cell < losses.length; cell++) {
        double precision = responses.precision()[fold][cell];
        if (precision > 0) {
          double error = responses.weighted()[fold][cell] / precision - candidate.values[fold][cell];
          losses[cell] += precision * error * error / 2;
        }
      }
    }
    return losses;
  }

  double[] curve() {
    return values[Cells.ALL];
  }

  double[] bandwidths() {
    return Arrays.stream(Stacking.mix(weights, i -> candidates.get(i).logBandwidths())).map(Math::exp).toArray();
  }

  double[] variances() {
    double[] precision = responses.precision()[Cells.ALL];
    return Stacking.variances(weights, i -> candidates.get(i).values[Cells.ALL],
        i -> Arrays.stream(candidates.get(i).standardErrors(precision)).map(Numbers::square).toArray());
  }

  /** The variances, less that of the curve's overall level. */
  double[] shapeVariances() {
    double ofLevel = 1 / Numbers.sum(responses.precision()[Cells.ALL]);
    return Arrays.stream(variances()).map(variance -> Math.max(0, variance - ofLevel)).toArray();
  }
}
