package org.localqr.internal.additive;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.cells.Folds;
import org.localqr.internal.blend.cells.Knots;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.blend.windows.Responses;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.run.Job;

/** Cells along a numeric predictor. */
final class NumberAxis extends Axis {
  /** The cells number about CELLS_PER_ROOT times the root of the rows, from CELLS to MOST_CELLS. */
  private static final int CELLS = 384;

  private static final double CELLS_PER_ROOT = 2.5;
  private static final int MOST_CELLS = 8192;

  /** The x of each cell. */
  private final double[] x;

  /** How far each row lies from that, in widths of its cell. */
  private final float[] offsets;

  private final double[] widths;
  private final double period;

  /** The cells that windows are laid over: with a period, they continue past its ends. */
  final LineCells unrolled;

  /** How many of those come before the first cell. */
  private final int lead;

  /** The place of each row in the order of x. */
  private final int[] positions;

  final Waves waves;

  NumberAxis(double[] values, double[] weights, double period, boolean isCurved, Job job) {
    this(values, weights, period, isCurved, cells(values, job), job);
  }

  private static LineCells cells(double[] values, Job job) {
    double[] sorted = Numbers.sorted(values);
    double count = Numbers.clamp(CELLS_PER_ROOT * Math.sqrt(values.length), CELLS, MOST_CELLS);
    return LineCells.about((int) count, new SortedRows(sorted, sorted, null), 1, job);
  }

  private NumberAxis(
      double[] values,
      double[] weights,
      double period,
      boolean isCurved,
      LineCells cells,
      Job job) {
    super(values.length, cells.size());
    this.period = period;
    x = cells.x;
    double[] sorted = cells.sample.x();
    double[] firsts = Numbers.tabulate(size, cell -> sorted[cells.starts[cell]]);
    widths = Numbers.tabulate(size, cell -> sorted[cells.starts[cell + 1] - 1] - firsts[cell]);
    offsets = new float[values.length];
    positions = new int[values.length];
    double total = Numbers.sum(weights);
    for (int row = 0; row < values.length; row++) {
      int cell = Numbers.firstAbove(firsts, values[row]) - 1;
      cellOf[row] = (char) cell;
      offsets[row] = widths[cell] > 0 ? (float) ((values[row] - x[cell]) / widths[cell]) : 0;
      shares[cell] += weights[row] / total;
      // Rows take turns in the folds: cell by cell, and within one as they come.
      positions[row] = cells.starts[cell] + counts[cell]++;
    }
    lead = period > 0 ? size - Numbers.firstAtLeast(x, period / 2) : 0;
    unrolled = period > 0 ? cells.unrolled(size - lead, period, job) : cells;
    waves = period > 0 ? Waves.around(x, period) : Waves.along(cells, shares, isCurved);
  }

  @Override
  void subtractChange(double[] before, double[] after, double[] ofRows, Job job) {
    double[] old = LineCells.slopes(x, before);
    double[] slopes = LineCells.slopes(x, after);
    double[] levels = Numbers.tabulate(size, cell -> after[cell] - before[cell]);
    double[] rises = Numbers.tabulate(size, cell -> (slopes[cell] - old[cell]) * widths[cell]);
    job.forRanges(
        ofRows.length,
        Steps.ROWS_PER_TASK,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            ofRows[row] -= levels[cellOf[row]] + rises[cellOf[row]] * offsets[row];
          }
        });
  }

  /** Independent rows take turns in the folds, and dependent ones go with their spell. */
  Folds foldsOf(int @Nullable [] spells, double redundancy) {
    int rows = positions.length;
    int shift = unrolled.starts[lead];
    int[] inOrder = new int[unrolled.sample.size()];
    for (int row = 0; row < rows; row++) {
      for (int at = (positions[row] + shift) % rows; at < inOrder.length; at += rows) {
        inOrder[at] = spells == null ? positions[row] : spells[row];
      }
    }
    return Folds.ofSpells(inOrder, redundancy);
  }

  /** The steps summed by fold and cell, counted from a function. */
  Responses byFold(Steps steps, double[] function, Folds folds, double redundancy) {
    Responses responses = new Responses(size);
    int shift = unrolled.starts[lead];
    for (int row = 0; row < positions.length; row++) {
      responses.add(
          folds.of(positions[row] + shift),
          cellOf[row],
          function[cellOf[row]] + steps.sizes()[row],
          steps.precisions()[row] / redundancy);
    }
    return responses;
  }

  double[] unroll(double[] values) {
    return Numbers.tabulate(unrolled.size(), cell -> values[(cell - lead + size) % size]);
  }

  /** Back from the unrolled cells. The two copies of a cell fade into each other at the seam. */
  double[] roll(double[] values) {
    if (period == 0) {
      return values;
    }
    return Numbers.tabulate(
        size,
        cell -> {
          boolean isEarly = cell < size - lead;
          int throughZero = isEarly ? lead + cell : lead + cell - size;
          double share = Period.seamShare(x[cell] / period - (isEarly ? 0 : 1));
          return Period.faded(share, values[throughZero], values[throughZero + size]);
        });
  }

  @Override
  TermKnots knots(int[] pieces) {
    Knots knots = unrolled.knots(pieces.length == 0 ? unrolled.onePiece() : pieces);
    return new TermKnots(
        knots.positions(),
        values -> knots.extend(unroll(values)),
        values -> knots.hold(unroll(values)));
  }

  /** From a function at knots that has no period. */
  double[] atCells(TermKnots knots, double[] values) {
    return Arrays.stream(x).map(at -> Numbers.interpolate(knots.positions(), values, at)).toArray();
  }
}
