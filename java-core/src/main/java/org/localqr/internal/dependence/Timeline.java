package org.localqr.internal.dependence;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.localqr.internal.data.ClusterTimeIndex;
import org.localqr.internal.numeric.Numbers;

/**
 * The rows cluster by cluster, and in order of time within each. It cuts them into {@link Blocks}
 * at any scale.
 */
public final class Timeline {
  /**
   * Rows within this share of all rows of each other, in the order of x, meet in a typical window.
   */
  private static final double NEAR = 0.1;

  /** Windows narrow as the rows grow, so that distance is at most 4 √n rows. */
  private static final double NEAR_ROOTS = 4;

  private final int near;
  private final int[] order;
  private final double[] times;

  /** Where each cluster starts in the order, and where the last ends. */
  private final int[] starts;

  /** The typical step between distinct times, or 0 if no cluster has two. */
  private final double step;

  private final double longest;
  private final Map<Integer, Blocks> cuts = new HashMap<>();

  /** Each row is there {@code copies} times. */
  public Timeline(ClusterTimeIndex clusterTime, int copies) {
    int[] clusters = numbered(clusterTime.clusters());
    double distinct = (double) clusters.length / copies;
    near = (int) Math.ceil(Math.min(NEAR * distinct, NEAR_ROOTS * Math.sqrt(distinct)));
    starts = new int[Arrays.stream(clusters).max().orElseThrow() + 2];
    Arrays.stream(clusters).forEach(cluster -> starts[cluster + 1]++);
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] next = starts.clone();
    order = new int[clusters.length];
    for (int row : Numbers.ascending(clusterTime.times())) {
      order[next[clusters[row]]++] = row;
    }
    times = Numbers.tabulate(order.length, i -> clusterTime.times()[order[i]]);
    double[] steps = new double[order.length];
    int count = 0;
    for (int cluster = 0; cluster + 1 < starts.length; cluster++) {
      for (int i = starts[cluster] + 1; i < starts[cluster + 1]; i++) {
        steps[count] = times[i] - times[i - 1];
        count += steps[count] > 0 ? 1 : 0;
      }
    }
    longest =
        IntStream.range(1, starts.length)
            .mapToDouble(c -> times[starts[c] - 1] - times[starts[c - 1]])
            .max()
            .orElseThrow();
    // The floor keeps the ladder of widths short, whatever the times.
    step =
        count == 0
            ? 0
            : Math.max(
                Numbers.median(
                    Numbers.evenlyAmong(Arrays.copyOf(steps, count), Math.min(count, 1001))),
                1e-12 * longest);
  }

  /** Some clusters may have lost all their rows, so they are numbered anew, without gaps. */
  private static int[] numbered(double[] clusters) {
    int[] numbers = new int[(int) Arrays.stream(clusters).reduce(0, Math::max) + 1];
    int[] numbered = new int[clusters.length];
    for (int row = 0, seen = 0; row < clusters.length; row++) {
      int cluster = (int) clusters[row];
      numbers[cluster] = numbers[cluster] == 0 ? ++seen : numbers[cluster];
      numbered[row] = numbers[cluster] - 1;
    }
    return numbered;
  }

  /** Whether this is one series, with its rows in order of time. */
  public boolean isInOrder() {
    return starts.length == 2 && IntStream.range(0, order.length).allMatch(i -> order[i] == i);
  }

  public int rows() {
    return order.length;
  }

  /** Whether the blocks of a scale are whole clusters, so that no higher scale differs. */
  public boolean isTop(int scale) {
    return width(scale) > longest || step == 0;
  }

  /** A little off the steps of a regular series, so that rounding decides nothing. */
  private double width(int scale) {
    return Math.scalb(step, scale) * (1 - 1e-7);
  }

  /** Blocks of 2 to the power {@code scale} typical steps. */
  public synchronized Blocks blocks(int scale) {
    return cuts.computeIfAbsent(scale, this::cut);
  }

  private Blocks cut(int scale) {
    double width = isTop(scale) ? Double.POSITIVE_INFINITY : width(scale);
    int[] firsts = new int[order.length + 1];
    int count = 0;
    for (int cluster = 0; cluster + 1 < starts.length; cluster++) {
      int end = starts[cluster + 1];
      for (int first = starts[cluster]; first < end; first = endOfBlock(first, end, width)) {
        firsts[count++] = first;
      }
    }
    firsts[count] = order.length;
    return new Blocks(order, Arrays.copyOf(firsts, count + 1), near);
  }

  /** In strides that double and then halve, so that a long block costs little. */
  private int endOfBlock(int first, int end, double width) {
    int last = first;
    int stride = 1;
    for (; last + stride < end && times[last + stride] - times[first] <= width; stride *= 2) {
      last += stride;
    }
    for (stride /= 2; stride > 0; stride /= 2) {
      last += last + stride < end && times[last + stride] - times[first] <= width ? stride : 0;
    }
    return last + 1;
  }

  /** For each row, how many rows of its cluster lie within half a block of it, itself included. */
  public int[] neighbourCounts(int scale) {
    double reach = isTop(scale) ? Double.POSITIVE_INFINITY : width(scale) / 2;
    int[] counts = new int[order.length];
    for (int cluster = 0; cluster + 1 < starts.length; cluster++) {
      int end = starts[cluster + 1];
      for (int i = starts[cluster], from = i, to = i; i < end; i++) {
        while (times[i] - times[from] > reach) {
          from++;
        }
        while (to < end && times[to] - times[i] <= reach) {
          to++;
        }
        counts[order[i]] = to - from;
      }
    }
    return counts;
  }
}
