package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.localqr.internal.blend.cells.Cells;
import org.localqr.internal.data.Numbers;

/** The rows that the exact fits of one level see, called points. */
public final class Sketch {

  private final Cells cells;

  /** The level among the points that matches the level among the rows. */
  public final double tau;

  /** For each point, in ascending order, its row. */
  public final int[] rows;

  public final int[] cellOf;
  public final int[] folds;
  final double[] weights;

  /** How far the level rises from the middle of a point's cell to the point. */
  public final double[] rises;

  /** Cell c holds the points from {@code starts[c]} up to {@code starts[c + 1]}. */
  final int[] starts;

  /** How many times the weights of the rows overstate their evidence about this level. */
  public final double redundancy;

  public Sketch(Cells cells, double tau, double redundancy, int size) {
    this.redundancy = redundancy;
    this.cells = cells;
    this.tau = tau;
    rows = new int[size];
    cellOf = new int[size];
    folds = new int[size];
    weights = new double[size];
    rises = new double[size];
    starts = new int[cells.size() + 1];
  }

  public void set(int point, int row, int fold, double weight) {
    rows[point] = row;
    cellOf[point] = cells.cellOf(row);
    folds[point] = fold;
    weights[point] = weight / redundancy;
  }

  /** Call this once, when every point is set. */
  public Sketch finished() {
    for (int cell : cellOf) {
      starts[cell + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    return this;
  }

  public int size() {
    return rows.length;
  }

  /** The ascending cells at which the fits without a fold are needed. */
  public int[] cellsOf(int fold) {
    return fold == Cells.ALL
        ? IntStream.range(0, cells.size()).toArray()
        : Numbers.withoutRepeats(
            IntStream.range(0, size()).filter(i -> folds[i] == fold).map(i -> cellOf[i]).toArray());
  }
}
