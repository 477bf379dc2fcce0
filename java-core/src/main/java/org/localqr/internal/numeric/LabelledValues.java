package org.localqr.internal.numeric;

import java.util.Arrays;

/** Values with weights and labels, which a weighted selection reorders. Mutable, for reuse. */
public abstract class LabelledValues {
  protected double[] values = {};
  protected double[] weights = {};
  protected int[] labels = {};
  protected int size;
  protected double total;

  /** Makes room for more than this many, and keeps those that are here. */
  protected final void reserve(int capacity) {
    if (values.length <= capacity) {
      values = Arrays.copyOf(values, capacity + capacity / 2 + 16);
      weights = Arrays.copyOf(weights, values.length);
      labels = Arrays.copyOf(labels, values.length);
    }
  }

  protected final void append(int label, double value, double weight) {
    values[size] = value;
    weights[size] = weight;
    labels[size++] = label;
    total += weight;
  }

  public final int size() {
    return size;
  }

  public final double totalWeight() {
    return total;
  }

  protected final void swap(int first, int second) {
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
