package org.localqr.internal.terms.joint;

import java.util.Arrays;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.IntStream;
import org.localqr.internal.data.Period;
import org.localqr.internal.numeric.Numbers;

/** Where the functions of some {@link TermBins} have their values. It knows nothing of the rows. */
public record TermPlaces(double[] knots, boolean isCategory, double period, boolean hasGaps) {
  /** The place of a category or a gap in a function, or -1 for one that no row has. */
  int placeOf(double code) {
    return Double.isNaN(code)
        ? hasGaps ? knots.length : -1
        : Math.max(-1, Arrays.binarySearch(knots, code + 0.0));
  }

  /**
   * Visits the knots that make up the value of a function at x, each with its weight. There are
   * none for a gap that no row has. A new category is the average one, in which all count alike: it
   * is no likelier to resemble a common one.
   */
  void forKnotsAt(double at, ObjDoubleConsumer<Integer> visitor) {
    if (isCategory || Double.isNaN(at)) {
      if (placeOf(at) >= 0) {
        visitor.accept(placeOf(at), 1);
      } else if (!Double.isNaN(at)) {
        IntStream.range(0, knots.length).forEach(knot -> visitor.accept(knot, 1.0 / knots.length));
      }
      return;
    }
    double place = Period.wrap(at, period);
    int above = Numbers.firstAbove(knots, place);
    if (above == 0 || above == knots.length) {
      visitor.accept(Math.max(0, above - 1), 1);
      return;
    }
    double along = (place - knots[above - 1]) / (knots[above] - knots[above - 1]);
    visitor.accept(above - 1, 1 - along);
    visitor.accept(above, along);
  }

  /** The knots, and NaN if there are gaps. */
  double[] all() {
    return hasGaps ? Numbers.joined(knots, new double[] {Double.NaN}) : knots;
  }

  public double valueAt(double[] function, double at) {
    double[] sum = new double[1];
    forKnotsAt(at, (knot, weight) -> sum[0] += weight * function[knot]);
    return sum[0];
  }
}
