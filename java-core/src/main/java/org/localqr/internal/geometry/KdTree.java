package org.localqr.internal.geometry;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.numeric.Quickselect;
import org.localqr.internal.run.Job;

/**
 * A k-d tree (Bentley 1975). Node 1 holds all points, and node k is halved along its widest axis
 * into nodes 2k and 2k + 1, down to single points. Each node is a run of {@link #order}.
 */
public final class KdTree {
  /** A search reads this many points faster than it would split them further. */
  private static final int LEAF_POINTS = 16;

  /** The points, in the order of the tree. */
  public final int[] order;

  private final double[][] points;

  /** For each node above the leaves of a search, its least coordinates and then its greatest. */
  private final double[][] boxes;

  /** Builds the tree. Points that are tied keep no particular order, but always the same one. */
  public KdTree(double[][] points) {
    this(points, Job.serial());
  }

  public KdTree(double[][] points, Job job) {
    this.points = points;
    order = Numbers.upTo(points.length);
    boxes = new double[8 * (points.length / LEAF_POINTS + 1)][];
    build(1, 0, points.length, new double[points.length], job.quiet());
  }

  /** Where a run of points is halved. */
  public static int middle(int from, int to) {
    return (from + to) >>> 1;
  }

  /** {@code keys} is room for one coordinate of each point, in the order of the tree. */
  private void build(int node, int from, int to, double[] keys, Job job) {
    if (to - from == 1 && node >= boxes.length) {
      return;
    }
    int axes = points[0].length;
    double[] box = new double[2 * axes];
    int widest = 0;
    for (int axis = 0; axis < axes; axis++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = from; i < to; i++) {
        double value = points[order[i]][axis];
        low = value < low ? value : low;
        high = value > high ? value : high;
      }
      box[axis] = low;
      box[axes + axis] = high;
      // Axes that are equally wide but for rounding must not swap when the units change.
      widest = high - low > 1.000001 * (box[axes + widest] - box[widest]) ? axis : widest;
    }
    if (node < boxes.length) {
      boxes[node] = box;
    }
    if (to - from == 1) {
      return;
    }
    for (int i = from; i < to; i++) {
      keys[i] = points[order[i]][widest];
    }
    int middle = middle(from, to);
    partition(keys, from, to - 1, middle);
    if (to - from > Job.ROWS_PER_TASK) {
      int[] cuts = {from, middle, to};
      job.forEach(2, half -> build(2 * node + half, cuts[half], cuts[half + 1], keys, job));
    } else {
      build(2 * node, from, middle, keys, job);
      build(2 * node + 1, middle, to, keys, job);
    }
  }

  /** Hoare's selection of the point at {@code rank}. */
  private void partition(double[] keys, int first, int last, int rank) {
    for (int low = first, high = last; low < high; ) {
      double pivot = keys[rank];
      int i = low;
      int j = high;
      while (i <= j) {
        while (keys[i] < pivot) {
          i++;
        }
        while (keys[j] > pivot) {
          j--;
        }
        if (i <= j) {
          double key = keys[i];
          keys[i] = keys[j];
          keys[j] = key;
          int kept = order[i];
          order[i++] = order[j];
          order[j--] = kept;
        }
      }
      low = j < rank ? i : low;
      high = rank < i ? j : high;
    }
  }

  public static double squaredDistance(double[] first, double[] second) {
    double sum = 0;
    for (int axis = 0; axis < first.length; axis++) {
      sum += Numbers.square(first[axis] - second[axis]);
    }
    return sum;
  }

  /** The points nearer than {@code radius}, in the order of the tree. */
  public int[] within(double[] center, double radius) {
    IntStream.Builder found = IntStream.builder();
    search(1, 0, points.length, center, new double[] {radius * radius}, found);
    return found.build().toArray();
  }

  /** The same, by their numbers. */
  public int[] ascendingWithin(double[] center, double radius) {
    BitSet found = new BitSet(points.length);
    search(1, 0, points.length, center, new double[] {radius * radius}, found::set);
    int[] members = new int[found.cardinality()];
    for (int i = 0, point = -1; i < members.length; i++) {
      point = found.nextSetBit(point + 1);
      members[i] = point;
    }
    return members;
  }

  /** The distance within which {@code count} points lie, or all if there are fewer. */
  public double radiusHolding(double[] center, int count) {
    int wanted = Math.min(count, points.length);
    // Any run of enough points bounds the radius, and the run around the centre bounds it well.
    int from = 0;
    int to = points.length;
    for (int node = 1; to - from > LEAF_POINTS && (to - from) / 2 >= wanted; ) {
      boolean left = gap(2 * node, center) <= gap(2 * node + 1, center);
      int middle = middle(from, to);
      from = left ? from : middle;
      to = left ? middle : to;
      node = left ? 2 * node : 2 * node + 1;
    }
    double bound = kthDistance(Arrays.copyOfRange(order, from, to), center, wanted);
    return bound == 0 ? 0 : kthDistance(within(center, bound * 1.000001), center, wanted);
  }

  private double kthDistance(int[] among, double[] center, int k) {
    double[] squares = new double[among.length];
    for (int i = 0; i < among.length; i++) {
      squares[i] = squaredDistance(points[among[i]], center);
    }
    Quickselect.settle(squares, k - 1, k - 1);
    return Math.sqrt(squares[k - 1]);
  }

  public int nearest(double[] center) {
    double[] limit = {Double.POSITIVE_INFINITY};
    int[] best = {0};
    search(
        1,
        0,
        points.length,
        center,
        limit,
        point -> {
          best[0] = point;
          limit[0] = squaredDistance(points[point], center);
        });
    return best[0];
  }

  /** Visits the points within a squared distance, which the visitor may lower as it goes. */
  private void search(
      int node, int from, int to, double[] center, double[] limit, IntConsumer visitor) {
    if (gap(node, center) >= limit[0]) {
      return;
    }
    if (to - from > LEAF_POINTS) {
      int middle = middle(from, to);
      boolean rightFirst =
          limit[0] == Double.POSITIVE_INFINITY && gap(2 * node + 1, center) < gap(2 * node, center);
      for (int turn = 0; turn < 2; turn++) {
        boolean right = rightFirst == (turn == 0);
        search(
            right ? 2 * node + 1 : 2 * node,
            right ? middle : from,
            right ? to : middle,
            center,
            limit,
            visitor);
      }
      return;
    }
    for (int i = from; i < to; i++) {
      if (squaredDistance(points[order[i]], center) < limit[0]) {
        visitor.accept(order[i]);
      }
    }
  }

  /** The squared distance to a node's box. */
  private double gap(int node, double[] center) {
    double[] box = boxes[node];
    double sum = 0;
    for (int axis = 0; axis < center.length; axis++) {
      double below = box[axis] - center[axis];
      double above = center[axis] - box[center.length + axis];
      // At most one is positive. A branch on which would be mispredicted.
      sum += Numbers.square((below + Math.abs(below) + (above + Math.abs(above))) / 2);
    }
    return sum;
  }
}
