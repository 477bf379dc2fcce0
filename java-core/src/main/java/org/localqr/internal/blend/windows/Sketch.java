package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.function.IntPredicate;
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
  public final int[] starts;

  private final int[][] cellsOfFolds = new int[Cells.FOLDS][];

  /** How many times the weights of the rows overstate their evidence about this level. */
  public final double redundancy;

  /** The points stand for the rows between two levels: from the first, and over this span. */
  private final double lowest;

  private final double span;

  public Sketch(Cells cells, double tau, double redundancy, int size) {
    this(cells, tau, 0, 1, redundancy, size);
  }

  public Sketch(Cells cells, double tau, double lowest, double span, double redundancy, int size) {
    this.lowest = lowest;
    this.span = span;
    this.redundancy = redundancy;
    this.cells = cells;
    this.tau = (tau - lowest) / span;
    rows = new int[size];
    cellOf = new int[size];
    folds = new int[size];
    weights = new double[size];
    rises = new double[size];
    starts = new int[cells.size() + 1];
  }

  /** The points are set in ascending order. */
  public void set(int point, int row, int fold, double weight) {
    rows[point] = row;
    cellOf[point] = cells.cellOf(row, point == 0 ? 0 : cellOf[point - 1]);
    folds[point] = fold;
    weights[point] = weight / redundancy;
  }

  /** Call this once, when every point is set. */
  public Sketch finished() {
    for (int cell : cellOf) {
      starts[cell + 1]++;
    }
    for (int cell = 1; cell < starts.length; cell++) {
      starts[cell] += starts[cell - 1];
    }
    for (int fold = 0; fold < Cells.FOLDS; fold++) {
      cellsOfFolds[fold] = cellsWith(fold);
    }
    return this;
  }

  public int size() {
    return rows.length;
  }

  /** The share of all rows that lie below a curve, from the points that do. */
  public double shareOfRows(IntPredicate isBelow) {
    double below = IntStream.range(0, size()).filter(isBelow).mapToDouble(i -> weights[i]).sum();
    return lowest + span * below / Numbers.sum(weights);
  }

  /** The ascending cells at which the fits without a fold are needed. */
  public int[] cellsOf(int fold) {
    return fold == Cells.ALL ? cells.cellsOf(fold) : cellsOfFolds[fold];
  }

  private int[] cellsWith(int fold) {
    int[] found = new int[size()];
    int count = 0;
    for (int point = 0; point < found.length; point++) {
      if (folds[point] == fold && (count == 0 || found[count - 1] != cellOf[point])) {
        found[count++] = cellOf[point];
      }
    }
    return Arrays.copyOf(found, count);
  }
}
