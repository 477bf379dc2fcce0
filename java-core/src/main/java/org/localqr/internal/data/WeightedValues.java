package org.localqr.internal.data;

import java.util.Arrays;

/** Labelled values with weights, whose quantiles take linear time. Mutable, for reuse. */
public final class WeightedValues {
  private double[] values = new double[16];
  private double[] weights = new double[16];
  private int[] labels = new int[16];
  private int size;
  private double total;

  /** The last selection left no larger value before this place, and no smaller one after. */
  private int settled;

  private double weightBefore;

  public void clear() {
    size = 0;
    total = 0;
    settled = 0;
    weightBefore = 0;
  }

  public void add(int label, double value, double weight) {
    if (size == values.length) {
      values = Arrays.copyOf(values, 2 * size);
      weights = Arrays.copyOf(weights, 2 * size);
      labels = Arrays.copyOf(labels, 2 * size);
    }
    values[size] = value;
    weights[size] = weight;
    labels[size++] = label;
    total += weight;
    settled = 0;
    weightBefore = 0;
  }

  public int size() {
    return size;
  }

  public double totalWeight() {
    return total;
  }

  /** The least value with at least this share of the weight at or below it. */
  public double quantile(double share) {
    return values[select(share)];
  }

  /** The label of that value. Ascending shares are quickest. */
  public int labelAt(double share) {
    return labels[select(share)];
  }

  private int select(double share) {
    // Rounding must not decide a share that falls exactly between two values.
    double wanted = (share - 1e-12) * total;
    if (wanted <= weightBefore) {
      settled = 0;
      weightBefore = 0;
    }
    for (int end = size; end - settled > 1; ) {
      double pivot = values[(settled + end - 1) >>> 1];
      int low = settled;
      int high = end - 1;
      while (low <= high) {
        while (values[low] < pivot) {
          low++;
        }
        while (values[high] > pivot) {
          high--;
        }
        if (low <= high) {
          swap(low++, high--);
        }
      }
      int split = Math.max(high, settled) + 1;
      double left = 0;
      for (int i = settled; i < split; i++) {
        left += weights[i];
      }
      if (weightBefore + left >= wanted) {
        end = split;
      } else {
        settled = split;
        weightBefore += left;
      }
    }
    return settled;
  }

  private void swap(int first, int second) {
    double value = values[first];
    values[first] = values[second];
    values[second] = value;
    double weight = weights[first];
    weights[first] = weights[second];
    weights[second] = weight;
    int label = labels[first];
    labels[first] = labels[second];
    labels[second] = label;
  }
}
