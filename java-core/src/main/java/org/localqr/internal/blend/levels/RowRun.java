package org.localqr.internal.blend.levels;

import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.blend.pilot.Pilot;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.local.solver.CheckLoss;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.WeightedValues;

/**
 * A run of neighbouring rows, ranked for one level. They are ranked by their residuals from the
 * pilot, or by y itself where a constant fits the level better, as it does within an atom. Mutable,
 * for reuse.
 */
final class RowRun {
  /** The choice between the two reads just enough rows for this many to lie beyond the level. */
  private static final double PROBED_TAIL_ROWS = 32;

  private final Pilot pilot;
  private final SortedRows rows;
  private final double tau;
  private final WeightedValues values = new WeightedValues();

  /** The pilot's residuals of the rows that are probed. */
  private double[] probed = new double[0];

  private int from;
  private int to;
  private int stride;
  private boolean flat;

  /** The level's value: a y if flat, and else a residual of the pilot. */
  private double height;

  private double yOnLevel;

  /** Receives a row, its bin, and how far it lies above the level, in the units of y. */
  interface Visitor {
    void visit(int row, int bin, double distance);
  }

  RowRun(Pilot pilot, double tau) {
    this.pilot = pilot;
    this.tau = tau;
    rows = pilot.bins.sample;
  }

  void cover(int firstRow, int endRow) {
    from = firstRow;
    to = endRow;
    stride = (int) Math.max(1, (to - from) * Numbers.tail(tau) / PROBED_TAIL_ROWS);
    findResiduals();
    double flatHeight = ranked(true, stride, Bins.ALL).quantile(tau);
    WeightedValues residuals = ranked(false, stride, Bins.ALL);
    height = residuals.quantile(tau);
    yOnLevel = rows.y()[residuals.labelAt(tau)];
    flat = false;
    LossFunction target = new CheckLoss(tau);
    double[] gain = new double[1];
    probe(
        (row, bin, distance) ->
            gain[0] +=
                rows.weight(row)
                    * target.gain(rows.y()[row], pilot.at(row, bin, height), flatHeight));
    if (gain[0] >= 0) {
      flat = true;
      height = flatHeight;
      yOnLevel = flatHeight;
    }
  }

  private void findResiduals() {
    int count = (to - from + stride - 1) / stride;
    probed = probed.length < count ? new double[count] : probed;
    for (int i = 0, bin = pilot.bins.binOf(from); i < count; i++) {
      bin = pilot.bins.binOf(from + i * stride, bin);
      probed[i] = pilot.residual(from + i * stride, bin);
    }
  }

  /** The y of the row that lies on the level. */
  double yOnLevel() {
    return yOnLevel;
  }

  boolean isFlat() {
    return flat;
  }

  /** The rows of one fold, or of all, each with a value that puts it in its order. */
  WeightedValues ranked(int fold) {
    return ranked(flat, 1, fold);
  }

  private WeightedValues ranked(boolean byY, int step, int fold) {
    values.clear();
    for (int i = 0, row = from, bin = pilot.bins.binOf(from); row < to; i++, row += step) {
      bin = pilot.bins.binOf(row, bin);
      if (fold == Bins.ALL || pilot.bins.folds.of(row) == fold) {
        double value = byY ? rows.y()[row] : step == stride ? probed[i] : pilot.residual(row, bin);
        values.add(row, value, rows.weight(row));
      }
    }
    return values;
  }

  /** Visits an even selection of the rows. */
  void probe(Visitor visitor) {
    for (int i = 0, row = from, bin = pilot.bins.binOf(from); row < to; i++, row += stride) {
      bin = pilot.bins.binOf(row, bin);
      visitor.visit(
          row, bin, flat ? rows.y()[row] - height : (probed[i] - height) * pilot.spread()[bin]);
    }
  }
}
