package org.localqr.internal.blend.windows;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.localqr.internal.blend.bins.Bins;
import org.localqr.internal.numeric.Numbers;

/**
 * A small weighted sample that stands for all rows in the exact fits of one level. Its rows are
 * called points.
 */
public final class Coreset {

  private final Bins bins;

  /** The level among the points that matches the level among the rows. */
  public final double tau;

  /** For each point, in ascending order, its row. */
  public final int[] rows;

  public final int[] binOf;
  public final int[] folds;
  final double[] weights;

  /** How far the level rises from the middle of a point's bin to the point. */
  public final double[] rises;

  /** Bin c holds the points from {@code starts[c]} up to {@code starts[c + 1]}. */
  public final int[] starts;

  private final int[][] binsOfFolds = new int[Bins.FOLDS][];

  /** How many times the weights of the rows overstate their evidence about this level. */
  public final double designEffect;

  /** The points stand for the rows between two levels: from the first, and over this span. */
  private final double lowest;

  private final double span;

  public Coreset(Bins bins, double tau, double designEffect, int size) {
    this(bins, tau, 0, 1, designEffect, size);
  }

  public Coreset(Bins bins, double tau, double lowest, double span, double designEffect, int size) {
    this.lowest = lowest;
    this.span = span;
    this.designEffect = designEffect;
    this.bins = bins;
    this.tau = (tau - lowest) / span;
    rows = new int[size];
    binOf = new int[size];
    folds = new int[size];
    weights = new double[size];
    rises = new double[size];
    starts = new int[bins.size() + 1];
  }

  /** The points are set in ascending order. */
  public void set(int point, int row, int fold, double weight) {
    rows[point] = row;
    binOf[point] = bins.binOf(row, point == 0 ? 0 : binOf[point - 1]);
    folds[point] = fold;
    weights[point] = weight / designEffect;
  }

  /** Call this once, when every point is set. */
  public Coreset finished() {
    for (int bin : binOf) {
      starts[bin + 1]++;
    }
    for (int bin = 1; bin < starts.length; bin++) {
      starts[bin] += starts[bin - 1];
    }
    for (int fold = 0; fold < Bins.FOLDS; fold++) {
      binsOfFolds[fold] = binsWith(fold);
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

  /** The ascending bins at which the fits without a fold are needed. */
  public int[] binsOf(int fold) {
    return fold == Bins.ALL ? bins.binsOf(fold) : binsOfFolds[fold];
  }

  private int[] binsWith(int fold) {
    int[] found = new int[size()];
    int count = 0;
    for (int point = 0; point < found.length; point++) {
      if (folds[point] == fold && (count == 0 || found[count - 1] != binOf[point])) {
        found[count++] = binOf[point];
      }
    }
    return Arrays.copyOf(found, count);
  }
}
