package org.localqr.internal.numeric;

/** Labelled values with weights, whose quantiles take linear time. */
public final class WeightedValues extends LabelledValues {

  /** The last selection left no larger value before this place, and no smaller one after. */
  private int settled;

  private double weightBefore;

  public void clear() {
    size = 0;
    total = 0;
  }

  public void add(int label, double value, double weight) {
    reserve(size);
    append(label, value, weight);
    settled = 0;
    weightBefore = 0;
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
}
