package org.localqr.internal.blend.bins;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The folds of the cross-validation. Independent rows are dealt out in turn along x. Dependent rows
 * are held out in whole blocks, since a row would otherwise be predicted by its own neighbours
 * (Roberts and others 2017).
 *
 * @param ofRows the fold of each row, or null if they are dealt out in turn
 * @param rowsPerIndependent how many neighbouring rows tell as much as one independent row
 */
public record Folds(byte @Nullable [] ofRows, double rowsPerIndependent) {
  /** A window with fewer rows cannot be judged when a fold of them is held out. */
  private static final double LEAST_INDEPENDENT_ROWS = 7;

  /**
   * Holding out a block leaves a hole that a window must bridge. This share of the hole's rows
   * counts as one row.
   */
  private static final double PER_HOLE = 0.5;

  static final Folds INTERLEAVED = new Folds(null, 1);

  /** Deals the blocks out to the folds, in the order in which they appear along x. */
  public static Folds ofBlocks(int[] blockOfRows, double designEffect) {
    byte[] ofBlocks = new byte[blockOfRows.length];
    Arrays.fill(ofBlocks, (byte) -1);
    byte[] ofRows = new byte[blockOfRows.length];
    int runs = 1;
    for (int row = 0, seen = 0; row < ofRows.length; row++) {
      if (ofBlocks[blockOfRows[row]] < 0) {
        ofBlocks[blockOfRows[row]] = (byte) (seen++ % Bins.FOLDS);
      }
      ofRows[row] = ofBlocks[blockOfRows[row]];
      runs += row > 0 && ofRows[row] != ofRows[row - 1] ? 1 : 0;
    }
    return new Folds(ofRows, Math.max(designEffect, PER_HOLE * ofRows.length / runs));
  }

  public int of(int row) {
    return ofRows == null ? row % Bins.FOLDS : ofRows[row];
  }

  /** The fewest rows that a window should hold. */
  public double leastRows() {
    return LEAST_INDEPENDENT_ROWS * rowsPerIndependent;
  }

  public boolean areInterleaved() {
    return ofRows == null;
  }
}
