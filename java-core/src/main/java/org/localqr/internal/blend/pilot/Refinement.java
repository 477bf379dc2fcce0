package org.localqr.internal.blend.pilot;

import java.util.Arrays;
import org.localqr.internal.blend.bins.LineBins;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Finds where a curve needs finer bins, by a test on the Haar wavelet coefficients of the
 * residuals. Noise gives them one variance at all scales, and missed detail a larger one at its
 * own. The finest such scale sets the size of the bins, so detail costs time only where the data
 * have it.
 */
final class Refinement {
  /** Each stretch of this many bins is tested alone, and all of them together. */
  private static final int STRETCH_BINS = 16;

  /** Residuals are winsorised at this many spreads, so that outliers do not pass for detail. */
  private static final double CLIP = 1.5;

  /** The noise is taken to have at least this variance, in squared spreads. */
  private static final double LEAST_VARIANCE = 0.25;

  /** The z-score that a scale needs. It is high, as many stretches and scales are tested. */
  private static final double EVIDENCE = 5;

  /** The detail must also be this many times the noise; less could not be estimated anyway. */
  private static final double LEAST_RATIO = 1.5;

  /** Each half of the finest wavelet with detail gets this many bins. */
  private static final int BINS_PER_HALF = 2;

  /** The cost of a blend follows its bins, so they are limited to about this many. */
  private static final int MOST_BINS = 1 << 16;

  /** A jump may lie inside either bin beside it, so those are split into up to this many. */
  private static final int PARTS_AT_JUMP = 16;

  /** More scales than any number of rows has. */
  private static final int SCALES = Integer.SIZE;

  /**
   * For halves of 1, 2, 4, ... distinct x: the sum of the squared coefficients, in variances of the
   * noise, and their number.
   */
  private final double[] squares = new double[SCALES];

  private final double[] counts = new double[SCALES];

  private double rows;
  private double places;

  /** How far a row lies above a curve, in spreads. */
  interface Residuals {
    double of(int row, int bin);
  }

  private Refinement() {}

  /** The number of parts into which each bin should be split. */
  static int[] parts(LineBins bins, Residuals residuals, int[] pieces, Job job) {
    int[] parts = new int[bins.size()];
    Arrays.fill(parts, 1);
    if (bins.size() == bins.sample.size()) {
      return parts;
    }
    Refinement[] stretches = new Refinement[(bins.size() - 1) / STRETCH_BINS + 1];
    job.forEach(stretches.length, i -> stretches[i] = ofStretch(bins, i, residuals));
    Refinement pooled = new Refinement();
    Arrays.stream(stretches).filter(s -> s.rowsPerBin() == Integer.MAX_VALUE).forEach(pooled::add);
    int everywhere = pooled.rowsPerBin();
    int[] rows =
        Arrays.stream(stretches).mapToInt(s -> Math.min(s.rowsPerBin(), everywhere)).toArray();
    int least = 1;
    do {
      for (int bin = 0; bin < parts.length; bin++) {
        int wanted = Math.max(least, rows[bin / STRETCH_BINS]);
        parts[bin] = Math.max(1, (int) Math.round((double) bins.rows(bin, bin + 1) / wanted));
      }
      least += least / 4 + 1;
    } while (Arrays.stream(parts).sum() > MOST_BINS);
    for (int piece = 1; piece + 1 < pieces.length; piece++) {
      for (int bin = pieces[piece] - 1; bin <= pieces[piece]; bin++) {
        parts[bin] = Math.max(parts[bin], Math.min(PARTS_AT_JUMP, bins.rows(bin, bin + 1)));
      }
    }
    return parts;
  }

  private static Refinement ofStretch(LineBins bins, int stretch, Residuals residuals) {
    int first = stretch * STRETCH_BINS;
    int end = Math.min(bins.size(), first + STRETCH_BINS);
    double[] x = bins.sample.x();
    double[] sums = new double[bins.rows(first, end)];
    int size = 0;
    // Rows at one x may share more than their x, so they count once, by their mean.
    for (int row = bins.starts[first], bin = first; row < bins.starts[end]; size++) {
      bin = bins.binOf(row, bin);
      int from = row;
      for (; row < bins.starts[bin + 1] && x[row] == x[from]; row++) {
        sums[size] += Numbers.clamp(residuals.of(row, bin), -CLIP, CLIP);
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

  private int rowsPerBin() {
    for (int scale = 1; counts[scale] > 0; scale++) {
      double ratio = squares[scale] / counts[scale];
      // The cube root of a ratio of variances is nearly normal (Wilson and Hilferty 1931).
      double error = Math.sqrt(2 / (9 * counts[scale]) + 2 / (9 * counts[0]));
      if (ratio > LEAST_RATIO && Math.cbrt(ratio) > 1 + EVIDENCE * error) {
        return (int) Math.max(1, (1 << scale) * rows / places / BINS_PER_HALF);
      }
    }
    return Integer.MAX_VALUE;
  }
}
