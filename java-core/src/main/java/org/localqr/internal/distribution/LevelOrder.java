package org.localqr.internal.distribution;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The one place that keeps quantile curves from crossing. They are rearranged, that is, sorted at
 * each point, which never increases their total error (Chernozhukov, Fernández-Val and Galichon
 * 2010). Sorting keeps curves monotone but not convex, so a projection onto a shape has further
 * steps of its own.
 */
public final class LevelOrder {
  private LevelOrder() {}

  /** Sorts the values at each place of some curves, in place, so that the first is the lowest. */
  public static void rearrange(double[][] curves) {
    for (int k = 1; k < curves.length; k++) {
      for (int place = 0; place < curves[k].length; place++) {
        for (int j = k; j > 0 && curves[j][place] < curves[j - 1][place]; j--) {
          double kept = curves[j][place];
          curves[j][place] = curves[j - 1][place];
          curves[j - 1][place] = kept;
        }
      }
    }
  }

  /**
   * The same for each level's values and derivatives, in ascending order. Derivatives follow their
   * values.
   */
  public static void rearrange(double[][][] ascending, Job job) {
    job.forRows(
        ascending[0][0].length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            for (int j = 1; j < ascending.length; j++) {
              for (int k = j; k > 0 && ascending[k][0][i] < ascending[k - 1][0][i]; k--) {
                swap(ascending[k], ascending[k - 1], i);
              }
            }
          }
        });
  }

  private static void swap(double[][] first, double[][] second, int i) {
    for (int m = 0; m < first.length; m++) {
      double kept = first[m][i];
      first[m][i] = second[m][i];
      second[m][i] = kept;
    }
  }

  /**
   * Makes the first values rise strictly, so that the distribution function can tell them apart.
   * The gap is the same at every point, so monotone curves stay monotone.
   *
   * @param range within which they are kept, as far as the gaps allow
   */
  static void rearrangeStrictly(double[] values, int count, double gap, double[] range) {
    for (int k = 1; k < count; k++) {
      double value = values[k];
      int place = k;
      for (; place > 0 && value < values[place - 1]; place--) {
        values[place] = values[place - 1];
      }
      values[place] = value;
    }
    double most = range[1];
    for (int k = count - 1; k >= 0; k--) {
      values[k] = values[k] < most ? values[k] : most;
      most = values[k] - gap;
    }
    double least = range[0];
    for (int k = 0; k < count; k++) {
      values[k] = values[k] > least ? values[k] : least;
      least = values[k] + gap;
    }
  }

  /**
   * Makes lines beyond the data never meet: their outward slopes are replaced by their isotonic
   * regression on the level, in its max-min form.
   *
   * @param slopes by ascending level and predictor, below and above the data
   */
  public static void keepApartBeyondData(double[][][] slopes) {
    for (int axis = 0; axis < slopes[0].length; axis++) {
      for (int side = 0; side < 2; side++) {
        pool(slopes, axis, side);
      }
    }
  }

  private static void pool(double[][][] slopes, int axis, int side) {
    int sign = 2 * side - 1;
    double[] rises = Numbers.tabulate(slopes.length, level -> sign * slopes[level][axis][side]);
    for (int level = 0; level < rises.length; level++) {
      double largest = Double.NEGATIVE_INFINITY;
      for (int from = 0; from <= level; from++) {
        double least = Double.POSITIVE_INFINITY;
        for (int to = level + 1; to <= rises.length; to++) {
          least = Math.min(least, Numbers.sum(Arrays.copyOfRange(rises, from, to)) / (to - from));
        }
        largest = Math.max(largest, least);
      }
      slopes[level][axis][side] = sign * largest;
    }
  }
}
