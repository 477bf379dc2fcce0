package org.localqr.internal.numeric;

import java.util.Arrays;

/** A weighted sample, whose order statistics give a confidence interval for any quantile. */
public final class WeightedSample {
  /** The interval reaches this many standard errors of the share below it to each side. */
  private static final double LEEWAY = 1;

  private double[] values = new double[16];
  private double[] weights = new double[16];
  private double[] cumulative = new double[0];
  private int size;

  public void add(double value, double weight) {
    if (size == values.length) {
      values = Arrays.copyOf(values, 2 * size);
      weights = Arrays.copyOf(weights, 2 * size);
    }
    values[size] = value;
    weights[size++] = weight;
  }

  /** Call this once, when every value is there. */
  public WeightedSample sorted() {
    int[] order = Numbers.ascending(Arrays.copyOf(values, size));
    values = Arrays.stream(order).mapToDouble(i -> values[i]).toArray();
    weights = Arrays.stream(order).mapToDouble(i -> weights[i]).toArray();
    cumulative = weights.clone();
    for (int i = 1; i < size; i++) {
      cumulative[i] += cumulative[i - 1];
    }
    return this;
  }

  public double[] values() {
    return values;
  }

  public double[] weights() {
    return weights;
  }

  double total() {
    return size == 0 ? 0 : cumulative[size - 1];
  }

  /** The value nearest to a guess within the interval for a quantile. */
  public double nearestAllowed(double guess, double share) {
    // One more row allows for the skew of a binomial count with a small mean.
    double reach = LEEWAY * Math.sqrt(total() * share * (1 - share)) + 1;
    double low = share * total() - reach;
    double high = share * total() + reach;
    return Numbers.clamp(
        guess,
        low > 0 ? Numbers.interpolate(cumulative, values, low) : Double.NEGATIVE_INFINITY,
        high < total() - 1
            ? Numbers.interpolate(cumulative, values, high + 1)
            : Double.POSITIVE_INFINITY);
  }
}
