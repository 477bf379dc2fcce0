package org.localqr.internal.local.solver;

import org.localqr.internal.numeric.LabelledValues;
import org.localqr.internal.numeric.Numbers;

/**
 * The places along an edge where a point changes sides. Each is labelled by its point, its value is
 * the step to it, and its weight is how much it raises the slope of the loss.
 */
final class Breakpoints extends LabelledValues {

  void reset(int capacity) {
    reserve(capacity);
    size = 0;
    total = 0;
  }

  /** Adds a breakpoint if it lies ahead. */
  void offer(int point, double step, double rise) {
    if (step >= 0) {
      append(point, step, rise);
    }
  }

  /** Replaces the breakpoints by those of all points off the fit, whose residuals are not NaN. */
  void collect(
      int count,
      double[] t,
      double[] residuals,
      double[] ofPoints,
      double[] edge,
      double direction,
      double negligible) {
    double e0 = direction * edge[0];
    double e1 = direction * edge[1];
    double e2 = direction * edge[2];
    double e3 = direction * edge[3];
    int ahead = 0;
    for (int i = 0; i < count; i++) {
      double speed = e0 + t[i] * (e1 + t[i] * (e2 + t[i] * e3));
      ahead = list(ahead, i, speed, residuals[i], negligible);
    }
    finish(ahead, residuals, ofPoints);
  }

  /** The same, given how far a unit step along the edge raises the fit at each point. */
  void collect(
      int count,
      double[] lifts,
      double[] residuals,
      double[] ofPoints,
      double direction,
      double negligible) {
    int ahead = 0;
    for (int i = 0; i < count; i++) {
      ahead = list(ahead, i, direction * lifts[i], residuals[i], negligible);
    }
    finish(ahead, residuals, ofPoints);
  }

  /** Half of the points lie ahead, at random, so they are listed without a branch. */
  private int list(int ahead, int point, double speed, double residual, double negligible) {
    if (!(Math.abs(speed) > negligible) || Double.isNaN(residual)) {
      return ahead;
    }
    labels[ahead] = point;
    weights[ahead] = speed;
    return ahead + (int) (~Double.doubleToRawLongBits(residual * speed) >>> 63);
  }

  /** Turns the speeds of the listed points into steps and rises. */
  private void finish(int ahead, double[] residuals, double[] ofPoints) {
    double sum = 0;
    for (int k = 0; k < ahead; k++) {
      values[k] = residuals[labels[k]] / weights[k];
      weights[k] = ofPoints[labels[k]] * Math.abs(weights[k]);
      sum += weights[k];
    }
    size = ahead;
    total = sum;
  }

  /** The point at which the rises so far first reach {@code needed}: a weighted selection. */
  int select(double needed) {
    int low = 0;
    int high = size;
    double remaining = needed;
    double mass = total;
    while (high - low > 1) {
      swap(pivot(low, high, remaining / mass), high - 1);
      double pivot = values[high - 1];
      int split = low;
      double before = 0;
      for (int i = low; i < high - 1; i++) {
        // Equal steps go to alternate sides, so that ties cannot make this quadratic.
        if (values[i] < pivot || (values[i] == pivot && (i & 1) == 0)) {
          before += weights[i];
          swap(i, split++);
        }
      }
      swap(split, high - 1);
      if (split > low && before >= remaining) {
        high = split;
        mass = before;
      } else if (split == high - 1 || before + weights[split] >= remaining) {
        return labels[split];
      } else {
        remaining -= before + weights[split];
        mass -= before + weights[split];
        low = split + 1;
      }
    }
    return labels[low];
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
      best = values[i] < values[best] ? i : best;
    }
    return best;
  }
}
