package org.localqr.internal.solver;

import org.localqr.internal.data.Numbers;

/** The places along an edge where a point changes sides, each raising the slope of the loss. */
final class Breakpoints {
  private double[] steps = new double[0];
  private double[] rises = new double[0];
  private int[] points = new int[0];
  private int size;
  private double total;

  void reset(int capacity) {
    if (steps.length <= capacity) {
      steps = new double[capacity + capacity / 2 + 1];
      rises = new double[steps.length];
      points = new int[steps.length];
    }
    size = 0;
    total = 0;
  }

  /** Adds a breakpoint if it lies ahead. */
  void offer(int point, double step, double rise) {
    if (step >= 0) {
      steps[size] = step;
      rises[size] = rise;
      points[size++] = point;
      total += rise;
    }
  }

  /** Replaces the breakpoints by those of all points off the fit, whose residuals are not NaN. */
  void collect(
      int count,
      double[] t,
      double[] residuals,
      double[] weights,
      double[] edge,
      double direction,
      double negligible) {
    double e0 = direction * edge[0];
    double e1 = direction * edge[1];
    double e2 = direction * edge[2];
    double e3 = direction * edge[3];
    int ahead = 0;
    // Half of the points lie ahead, at random, so they are listed without a branch.
    for (int i = 0; i < count; i++) {
      double speed = e0 + t[i] * (e1 + t[i] * (e2 + t[i] * e3));
      if (Math.abs(speed) > negligible && !Double.isNaN(residuals[i])) {
        points[ahead] = i;
        rises[ahead] = speed;
        ahead += (int) (~Double.doubleToRawLongBits(residuals[i] * speed) >>> 63);
      }
    }
    double sum = 0;
    for (int k = 0; k < ahead; k++) {
      steps[k] = residuals[points[k]] / rises[k];
      rises[k] = weights[points[k]] * Math.abs(rises[k]);
      sum += rises[k];
    }
    size = ahead;
    total = sum;
  }

  boolean isEmpty() {
    return size == 0;
  }

  double totalRise() {
    return total;
  }

  /** The point at which the rises so far first reach {@code needed}: a weighted selection. */
  int select(double needed) {
    int low = 0;
    int high = size;
    double remaining = needed;
    double mass = total;
    while (high - low > 1) {
      swap(pivot(low, high, remaining / mass), high - 1);
      double pivot = steps[high - 1];
      int split = low;
      double before = 0;
      for (int i = low; i < high - 1; i++) {
        // Equal steps go to alternate sides, so that ties cannot make this quadratic.
        if (steps[i] < pivot || (steps[i] == pivot && (i & 1) == 0)) {
          before += rises[i];
          swap(i, split++);
        }
      }
      swap(split, high - 1);
      if (split > low && before >= remaining) {
        high = split;
        mass = before;
      } else if (split == high - 1 || before + rises[split] >= remaining) {
        return points[split];
      } else {
        remaining -= before + rises[split];
        mass -= before + rises[split];
        low = split + 1;
      }
    }
    return points[low];
  }

  /**
   * After a warm start the answer is among the first few steps, so the least of several is best.
   */
  private int pivot(int low, int high, double expectedShare) {
    int count = high - low;
    int draws = (int) Numbers.clamp(0.4 / expectedShare, 1, count / 4.0 + 1);
    int stride = count / Math.max(draws, 1);
    int best = low + stride / 2;
    for (int i = best + stride; i < high; i += stride) {
      best = steps[i] < steps[best] ? i : best;
    }
    return best;
  }

  private void swap(int first, int second) {
    double step = steps[first];
    steps[first] = steps[second];
    steps[second] = step;
    double rise = rises[first];
    rises[first] = rises[second];
    rises[second] = rise;
    int point = points[first];
    points[first] = points[second];
    points[second] = point;
  }
}
