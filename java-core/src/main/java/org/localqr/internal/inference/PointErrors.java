package org.localqr.internal.inference;

import java.nio.DoubleBuffer;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Errors that differ from point to point, such as those of a gap or of rounding. Readings of one
 * level at one point share theirs, and so may cancel. Mutable.
 */
public final class PointErrors {
  private record Place(int level, int axis, DoubleBuffer point) {}

  private final Map<Place, Double> sizes = new LinkedHashMap<>();

  /** The reading errs by its multiple of a standard error. */
  public void add(JointUncertainty.Reading reading, double standardError) {
    if (standardError != 0) {
      sizes.merge(
          new Place(reading.level(), reading.axis(), DoubleBuffer.wrap(reading.point())),
          reading.multiple() * standardError,
          Double::sum);
    }
  }

  /** If the errors of different points are independent. */
  public double variance() {
    double sum = 0;
    for (double size : sizes.values()) {
      sum += size * size;
    }
    return sum;
  }

  /** The larger of that and the variance if they are all the same. */
  public double largestVariance() {
    double sum = 0;
    for (double size : sizes.values()) {
      sum += size;
    }
    return Math.max(variance(), sum * sum);
  }
}
