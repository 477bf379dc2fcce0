package org.localqr.internal.data;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.localqr.LqrException;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The caller's rows, checked but neither copied nor sorted. */
public final class CheckedRows {
  /** Beyond this size, sums of squares of the values would overflow. */
  private static final double LARGEST_VALUE = 1e150;

  /** A cubic needs four distinct x, so there is no need to count further. */
  private static final int DISTINCT_OF_INTEREST = 4;

  private final Column x;
  private final Column y;
  private final @Nullable Column weights;
  final @Nullable ClusterTimeIndex clusterTime;
  private final String xName;
  private final String yName;
  private final double period;
  private final Tally total = new Tally();

  /** Usable rows: complete, with a positive weight, and x reduced by the period. */
  static final class Block {
    private static final int MOST_ROWS = 1024;

    final int[] rows;
    final double[] x;
    final double[] y;
    final double[] weights;
    int size;

    private Block(int capacity) {
      rows = new int[capacity];
      x = new double[capacity];
      y = new double[capacity];
      weights = Numbers.filled(capacity, 1);
    }
  }

  /** Checks one predictor, the response and any weights. A period of 0 means none. */
  public CheckedRows(Variable predictor, Dataset data, double period, Job job) {
    x = predictor.values();
    y = data.get(Role.RESPONSE).values();
    weights = data.has(Role.WEIGHT) ? data.get(Role.WEIGHT).values() : null;
    clusterTime = ClusterTimeIndex.of(data);
    xName = predictor.describe("x");
    yName = data.get(Role.RESPONSE).describe("y");
    this.period = period;
    Tally[] tallies = new Tally[x.size() / Job.ROWS_PER_TASK + 1];
    job.forRows(x.size(), (from, to) -> tallies[from / Job.ROWS_PER_TASK] = tally(from, to));
    for (Tally tally : tallies) {
      if (tally != null) {
        total.merge(tally);
      }
    }
  }

  private Tally tally(int from, int to) {
    Tally tally = new Tally();
    try {
      tally.missing = visit(from, to, tally::add);
    } catch (LqrException e) {
      // Kept until the merge, so that the first bad row is named whichever thread finds it.
      tally.failure = e;
    }
    return tally;
  }

  /** Visits the usable rows of a range, and returns the number with a missing value. */
  int visit(int from, int to, Consumer<Block> visitor) {
    Block block = new Block(Math.min(to - from, Block.MOST_ROWS));
    int missing = 0;
    for (int start = from; start < to; start += Block.MOST_ROWS) {
      int length = Math.min(Block.MOST_ROWS, to - start);
      x.read(start, block.x, length);
      y.read(start, block.y, length);
      if (weights != null) {
        weights.read(start, block.weights, length);
      }
      missing += keepUsable(block, start, length);
      visitor.accept(block);
    }
    return missing;
  }

  private int keepUsable(Block block, int start, int length) {
    double[] xs = block.x;
    double[] ys = block.y;
    double[] ws = block.weights;
    int kept = 0;
    int missing = 0;
    for (int i = 0; i < length; i++) {
      if (lacksClusterOrTime(start + i)) {
        missing++;
      } else if (Math.abs(xs[i]) + Math.abs(ys[i]) + ws[i] <= LARGEST_VALUE && ws[i] > 0) {
        block.rows[kept] = start + i;
        xs[kept] = Period.wrap(xs[i], period) + 0.0;
        ys[kept] = ys[i] + 0.0;
        ws[kept++] = ws[i];
      } else if (checkUnusual(xs[i], ys[i], ws[i], start + i)) {
        missing++;
      }
    }
    block.size = kept;
    return missing;
  }

  /**
   * The clusters and times of all rows as given, with clusters numbered regardless of their labels.
   */
  @Nullable ClusterTimeIndex clusterTimeToSort() {
    return clusterTime == null ? null : clusterTime.numberedByContents(x.values(), y.values());
  }

  private boolean lacksClusterOrTime(int row) {
    if (clusterTime == null) {
      return false;
    }
    requireModerate("time", clusterTime.times()[row], row);
    return Double.isNaN(clusterTime.clusters()[row] + clusterTime.times()[row]);
  }

  /** Rejects a bad row, and says whether the row has a missing value. */
  private boolean checkUnusual(double x, double y, double weight, int row) {
    requireModerate(xName, x, row);
    requireModerate(yName, y, row);
    requireModerate("weights", weight, row);
    if (weight < 0) {
      throw BadRow.exception(
          "weights must be zero or positive, but row ", row, " has " + Numbers.show(weight));
    }
    return Double.isNaN(x + y + weight);
  }

  private static void requireModerate(String name, double value, int row) {
    if (Double.isInfinite(value)) {
      throw BadRow.exception(
          name + " is infinite in row ",
          row,
          " (counting from 1); remove the row or mark the value as missing");
    }
    if (Math.abs(value) > LARGEST_VALUE / 3) {
      throw BadRow.exception(
          name + " is too large to compute with in row ",
          row,
          " (" + Numbers.show(value) + "); rescale it");
    }
  }

  public CheckedRows require(int least) {
    requireUsable(least, used(), rows());
    return this;
  }

  public static void requireUsable(int least, int used, int rows) {
    if (used < least) {
      throw TooFewRows.exception(
          "at least "
              + least
              + (least == 1 ? " complete row is" : " complete rows are")
              + " needed, but there are "
              + used
              + (used < rows ? " once missing values and zero weights are dropped" : ""));
    }
  }

  /** The number of rows given. */
  public int rows() {
    return x.size();
  }

  /** The number of rows that take part in a fit. */
  public int used() {
    return total.used;
  }

  public int missing() {
    return total.missing;
  }

  /** The number of distinct x, counted no further than four. */
  public int distinctUpToFour() {
    return total.distinctCount;
  }

  public double lowest() {
    return total.lowest;
  }

  public double highest() {
    return total.highest;
  }

  boolean weighted() {
    return weights != null;
  }

  private static final class Tally {
    final double[] distinct = new double[DISTINCT_OF_INTEREST];
    int distinctCount;
    int used;
    int missing;
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    @Nullable LqrException failure;

    void add(Block block) {
      used += block.size;
      for (int i = 0; i < block.size; i++) {
        double x = block.x[i];
        if (x < lowest) {
          lowest = x;
        }
        if (x > highest) {
          highest = x;
        }
      }
      for (int i = 0; i < block.size && distinctCount < DISTINCT_OF_INTEREST; i++) {
        note(block.x[i]);
      }
    }

    private void note(double x) {
      for (int i = 0; i < distinctCount; i++) {
        if (distinct[i] == x) {
          return;
        }
      }
      distinct[distinctCount++] = x;
    }

    void merge(Tally other) {
      if (other.failure != null) {
        throw other.failure;
      }
      used += other.used;
      missing += other.missing;
      lowest = Math.min(lowest, other.lowest);
      highest = Math.max(highest, other.highest);
      for (int i = 0; i < other.distinctCount && distinctCount < DISTINCT_OF_INTEREST; i++) {
        note(other.distinct[i]);
      }
    }
  }
}
