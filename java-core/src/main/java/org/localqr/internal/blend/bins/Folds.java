package org.localqr.internal.blend.bins;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Which rows the cross-validation holds out together.
 *
 * @param ofRows the fold of each row, or null if the rows take turns
 * @param rowsAsOne how many neighbouring rows tell as much as one independent row that takes turns
 */
public record Folds(byte @Nullable [] ofRows, double rowsAsOne) {
  /** A window with fewer rows cannot be judged when a fold of them is held out. */
  private static final double LEAST_INDEPENDENT_ROWS = 7;

  /**
   * A window must also bridge the holes that a fold leaves, so this share of one counts as a row.
   */
  private static final double PER_HOLE = 0.5;

  static final Folds IN_TURN = new Folds(null, 1);

  /** Blocks of dependent rows take turns, in the order in which they appear along x. */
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
    return LEAST_INDEPENDENT_ROWS * rowsAsOne;
  }

  public boolean areInTurn() {
    return ofRows == null;
  }
}
