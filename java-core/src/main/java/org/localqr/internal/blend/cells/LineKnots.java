package org.localqr.internal.blend.cells;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.geometry.Curve;

/**
 * The cells' x, plus both ends of each piece: the ends of the data, and the middle of each jump.
 */
final class LineKnots implements Knots {
  private final double[] x;
  private final int[] owners;
  private final LineCells cells;
  private final int[] pieces;

  LineKnots(LineCells cells, int[] pieces) {
    this.cells = cells;
    this.pieces = pieces;
    DoubleStream.Builder positions = DoubleStream.builder();
    IntStream.Builder owned = IntStream.builder();
    for (int piece = 0; piece + 1 < pieces.length; piece++) {
      int first = pieces[piece];
      int last = pieces[piece + 1] - 1;
      if (edge(first) < cells.x[first]) {
        positions.add(edge(first));
        owned.add(first);
      }
      for (int cell = first; cell <= last; cell++) {
        positions.add(cells.x[cell]);
        owned.add(cell);
      }
      if (edge(last + 1) > cells.x[last]) {
        positions.add(edge(last + 1));
        owned.add(last);
      }
    }
    x = positions.build().toArray();
    owners = owned.build().toArray();
  }

  /** The x between a cell and the one before. */
  private double edge(int cell) {
    double[] rows = cells.sample.x();
    int row = cells.starts[cell];
    double before = rows[Math.max(row - 1, 0)];
    return before + (rows[Math.min(row, rows.length - 1)] - before) / 2;
  }

  @Override
  public double[] positions() {
    return x;
  }

  @Override
  public int cellOf(double[] point) {
    return owners[Math.max(0, Numbers.firstAbove(x, point[0]) - 1)];
  }

  /** Values of the cells, held constant out to the ends of their pieces. */
  @Override
  public double[] hold(double[] values) {
    return Numbers.tabulate(x.length, knot -> values[owners[knot]]);
  }

  /** Values of the cells, continued straight to the ends of their pieces, but not across a gap. */
  @Override
  public double[] extend(double[] values) {
    return Numbers.tabulate(
        x.length,
        knot -> {
          int cell = owners[knot];
          double beyond = x[knot] - cells.x[cell];
          int inner = beyond < 0 ? cell + 1 : cell - 1;
          if (beyond == 0 || Arrays.binarySearch(pieces, Math.max(cell, inner)) >= 0) {
            return values[cell];
          }
          return values[cell]
              + (values[cell] - values[inner])
                  * Math.min(2, beyond / (cells.x[cell] - cells.x[inner]));
        });
  }

  @Override
  public ToDoubleFunction<double[]> interpolating(double[] values) {
    Curve curve = new Curve(x, extend(values), 0);
    return point -> curve.value(point[0]);
  }
}
