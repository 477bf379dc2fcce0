package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import org.localqr.internal.blend.cells.LineCells;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.run.Job;

/**
 * Finds where a line needs finer cells. Residuals that hold more than noise differ between the
 * halves of a short run by more than neighbouring rows do, and the shortest such run sets the size
 * of the cells. So detail costs time only where the data have it.
 */
final class Refinement {
  /** Each stretch of this many cells is tested alone, and all of them together. */
  private static final int STRETCH_CELLS = 16;

  /** Residuals are cut at this many spreads. */
  private static final double CLIP = 1.5;

  /** The noise is taken to have at least this variance, in squared spreads. */
  private static final double LEAST_VARIANCE = 0.25;

  /** The evidence that a scale needs, as a normal score. */
  private static final double EVIDENCE = 5;

  /** The detail must also be this many times the noise; less could not be estimated anyway. */
  private static final double LEAST_RATIO = 1.5;

  /** A half of the shortest run with detail gets this many cells. */
  private static final int CELLS_PER_HALF = 2;

  /** The cost of a blend follows its cells, so they are limited to about this many. */
  private static final int MOST_CELLS = 1 << 16;

  /** A jump may lie inside either cell beside it, so those are split into up to this many. */
  private static final int PARTS_AT_JUMP = 16;

  private static final int SCALES = Integer.SIZE;

  /**
   * For halves of 1, 2, 4, ... distinct x: their squared differences in variances, and how many.
   */
  private final double[] squares = new double[SCALES];

  private final double[] counts = new double[SCALES];

  private double rows;
  private double places;

  /** How far a row lies above a curve, in spreads. */
  interface Residuals {
    double of(int row, int cell);
  }

  private Refinement() {}

  /** The number of parts into which each cell should be split. */
  static int[] parts(LineCells cells, Residuals residuals, int[] pieces, Job job) {
    int[] parts = new int[cells.size()];
    Arrays.fill(parts, 1);
    if (cells.size() == cells.sample.size()) {
      return parts;
    }
    Refinement[] stretches = new Refinement[(cells.size() - 1) / STRETCH_CELLS + 1];
    job.forEach(stretches.length, i -> stretches[i] = ofStretch(cells, i, residuals));
    Refinement pooled = new Refinement();
    Arrays.stream(stretches).filter(s -> s.rowsPerCell() == Integer.MAX_VALUE).forEach(pooled::add);
    int everywhere = pooled.rowsPerCell();
    int[] rows =
        Arrays.stream(stretches).mapToInt(s -> Math.min(s.rowsPerCell(), everywhere)).toArray();
    int least = 1;
    do {
      for (int cell = 0; cell < parts.length; cell++) {
        int wanted = Math.max(least, rows[cell / STRETCH_CELLS]);
        parts[cell] = Math.max(1, (int) Math.round((double) cells.rows(cell, cell + 1) / wanted));
      }
      least += least / 4 + 1;
    } while (Arrays.stream(parts).sum() > MOST_CELLS);
    for (int piece = 1; piece + 1 < pieces.length; piece++) {
      for (int cell = pieces[piece] - 1; cell <= pieces[piece]; cell++) {
        parts[cell] = Math.max(parts[cell], Math.min(PARTS_AT_JUMP, cells.rows(cell, cell + 1)));
      }
    }
    return parts;
  }

  private static Refinement ofStretch(LineCells cells, int stretch, Residuals residuals) {
    int first = stretch * STRETCH_CELLS;
    int end = Math.min(cells.size(), first + STRETCH_CELLS);
    double[] x = cells.sample.x();
    double[] sums = new double[cells.rows(first, end)];
    int size = 0;
    // Rows at one x may share more than their x, so they count once, by their mean.
    for (int row = cells.starts[first], cell = first; row < cells.starts[end]; size++) {
      cell = cells.cellOf(row, cell);
      int from = row;
      for (; row < cells.starts[cell + 1] && x[row] == x[from]; row++) {
        sums[size] += Numbers.clamp(residuals.of(row, cell), -CLIP, CLIP);
      }
      sums[size] /= row - from;
    }
    Refinement found = new Refinement();
    found.rows = sums.length;
    found.places = size;
    double variance = LEAST_VARIANCE * size / sums.length;
    for (int scale = 0, pairs = size / 2; pairs > 0; scale++, pairs /= 2) {
      double squares = 0;
      for (int i = 0; i < pairs; i++) {
        squares += Numbers.square(sums[2 * i] - sums[2 * i + 1]) / (2L << scale);
        sums[i] = sums[2 * i] + sums[2 * i + 1];
      }
      variance = scale == 0 ? Math.max(variance, squares / pairs) : variance;
      found.squares[scale] = squares / variance;
      found.counts[scale] = pairs;
    }
    return found;
  }

  private void add(Refinement other) {
    rows += other.rows;
    places += other.places;
    for (int scale = 0; scale < SCALES; scale++) {
      squares[scale] += other.squares[scale];
      counts[scale] += other.counts[scale];
    }
  }

  private int rowsPerCell() {
    for (int scale = 1; counts[scale] > 0; scale++) {
      double ratio = squares[scale] / counts[scale];
      // The cube root of a ratio of variances is nearly normal (Wilson and Hilferty 1931).
      double error = Math.sqrt(2 / (9 * counts[scale]) + 2 / (9 * counts[0]));
      if (ratio > LEAST_RATIO && Math.cbrt(ratio) > 1 + EVIDENCE * error) {
        return (int) Math.max(1, (1 << scale) * rows / places / CELLS_PER_HALF);
      }
    }
    return Integer.MAX_VALUE;
  }
}
