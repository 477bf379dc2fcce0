package org.localqr.internal.blend.bins;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Runs of neighbouring rows that the blend treats as one point, as binned smoothers do (Fan and
 * Marron 1994). With few rows, each is its own bin. A bin without rows is just a place where the
 * curve is wanted.
 */
public abstract sealed class Bins permits LineBins, SpaceBins {
  /**
   * The number of folds of the cross-validation. Four keep three quarters of the rows in each fit,
   * at a low cost.
   */
  public static final int FOLDS = 4;

  /** The number of the "fold" that leaves out no row. */
  public static final int ALL = FOLDS;

  /** Below 1, so that a neighbourhood grows with the rows, and yet becomes ever more local. */
  private static final double NEARBY_POWER = 0.7;

  public final SortedRows sample;

  /** Bin c holds the rows from {@code starts[c]} up to {@code starts[c + 1]}. */
  public final int[] starts;

  /** How often each row is here: twice for each predictor with a period. */
  public final int copies;

  public final Folds folds;
  private volatile int @Nullable [][] ofFolds;

  Bins(SortedRows sample, int[] starts, int copies, Folds folds) {
    this.folds = folds;
    this.copies = copies;
    this.sample = sample;
    this.starts = starts;
  }

  /** How far a curve given at the bins rises from the middle of a bin to one of its rows. */
  public interface Rise {
    double to(int row, int bin);
  }

  /** The same bins in a coordinate in which a level may be simple, with the degrees to try. */
  public record View(Bins bins, int... degrees) {}

  /** The fewest rows that a window of the pilot should typically hold. */
  public abstract double finestRows();

  public abstract int predictors();

  public abstract List<View> views();

  /** The same bins of the same rows, with other weights and folds. */
  public abstract Bins recounted(SortedRows weighed, Folds together);

  /** A point in the coordinates of the fits. */
  public abstract double[] placeOf(double[] point);

  /** Piece p, between two jumps, starts at bin {@code pieces[p]}. */
  public abstract Knots knots(int[] pieces);

  /** The pieces between the jumps that the user gave. */
  public int[] givenPieces() {
    return new int[] {0, size()};
  }

  /** A curve itself for order 0, and for order 1 its slope in x. Surfaces have only order 0. */
  public abstract double[] derivative(double[] curve, int order);

  /** A bin itself, unless it has no rows. */
  public int nearestWithRows(int bin) {
    return bin;
  }

  public abstract Rise rises(double[] curve, Job job);

  /** Where about this many equal runs of neighbouring rows start, and where the last ends. */
  public abstract int[] runs(int count);

  /** The number of runs of rows that a coreset needs to be as detailed as these bins. */
  public abstract int coresetRuns();

  /** A smooth quantity at every bin, from its noisy values in {@link #runs}. */
  public abstract double[] fromRuns(int[] runs, double[] values);

  public int binOf(int row) {
    return Numbers.firstIndex(size(), bin -> starts[bin + 1] > row);
  }

  /** The same, quickly if it is this bin or one soon after. */
  public int binOf(int row, int earliest) {
    int bin = earliest;
    while (starts[bin + 1] <= row) {
      bin++;
    }
    return bin;
  }

  /** The ascending bins at which a curve without a fold is needed. */
  public int[] binsOf(int fold) {
    int[][] known = ofFolds;
    if (known == null) {
      known = new int[ALL + 1][];
      for (int own = 0; own <= ALL; own++) {
        known[own] = holding(own);
      }
      ofFolds = known;
    }
    return known[fold];
  }

  private int[] holding(int fold) {
    int[] bins = new int[size()];
    int count = 0;
    for (int bin = 0; bin < bins.length; bin++) {
      bins[count] = bin;
      count += holds(bin, fold) ? 1 : 0;
    }
    return Arrays.copyOf(bins, count);
  }

  public int size() {
    return starts.length - 1;
  }

  public int rows(int from, int to) {
    return starts[to] - starts[from];
  }

  public double weight(int bin) {
    double sum = 0;
    for (int row = starts[bin]; row < starts[bin + 1]; row++) {
      sum += sample.weight(row);
    }
    return sum;
  }

  /** The weighted mean of something over a range of rows. */
  double meanOver(int from, int to, IntToDoubleFunction ofRow) {
    double sum = 0;
    double weight = 0;
    for (int row = from; row < to; row++) {
      sum += sample.weight(row) * ofRow.applyAsDouble(row);
      weight += sample.weight(row);
    }
    return sum / weight;
  }

  /** How many of n things count as nearby: more as they grow, but an ever smaller share. */
  public static double nearby(int n) {
    return Math.pow(n, NEARBY_POWER);
  }

  /** Whether a bin has rows in a fold. */
  boolean holds(int bin, int fold) {
    for (int row = starts[bin]; fold != ALL && row < starts[bin + 1]; row++) {
      if (folds.of(row) == fold) {
        return true;
      }
    }
    return fold == ALL;
  }

  /** Visits the bins in parallel, in tasks of a useful number of rows. */
  public void forEach(Job job, IntConsumer task) {
    int step = (int) Math.max(1, (long) Job.ROWS_PER_TASK * size() / sample.size());
    job.forRanges(
        size(),
        step,
        (from, to) -> {
          for (int bin = from; bin < to; bin++) {
            task.accept(bin);
          }
        });
  }

  /**
   * Entry f sums all folds but f, and the last sums all. Subtracting from the total would lose
   * digits.
   */
  public static <T> T[] withoutEachFold(T[] own, Supplier<T> empty, BiConsumer<T, T> add) {
    T[] without = Arrays.copyOf(own, ALL + 1);
    for (int left = 0; left <= ALL; left++) {
      without[left] = empty.get();
      for (int fold = 0; fold < FOLDS; fold++) {
        if (fold != left) {
          add.accept(without[left], own[fold]);
        }
      }
    }
    return without;
  }
}
