package org.localqr.internal.numeric;

import java.util.Arrays;

/** How far rows lie from a median that was found without them, in the units of y. */
public record HeldOutErrors(double[] errors, double[] weights) {
  /** Of the sizes that are not 0, as most are where y piles up. */
  public double median() {
    double[] sizes = Arrays.stream(errors).map(Math::abs).filter(size -> size > 0).toArray();
    return sizes.length == 0 ? 0 : Numbers.median(sizes);
  }

  /** Of the sizes, each cut to at most some size. */
  public double mean(double most) {
    return Numbers.dot(
            weights, Arrays.stream(errors).map(error -> Math.min(Math.abs(error), most)).toArray())
        / Numbers.sum(weights);
  }

  /** Each error twice: moved up and down by one of some amounts, which take turns. */
  public HeldOutErrors movedBy(double[] amounts) {
    int count = errors.length;
    return new HeldOutErrors(
        Numbers.tabulate(
            2 * count,
            i -> errors[i % count] + (i < count ? 1 : -1) * amounts[i % count % amounts.length]),
        Numbers.joined(weights, weights));
  }
}
