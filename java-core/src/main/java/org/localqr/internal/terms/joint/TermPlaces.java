package org.localqr.internal.terms.joint;

import java.util.Arrays;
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
   * The places from {@code from} up to {@code to} that make up a value. The first has one weight,
   * and all others have another.
   */
  record Mix(int from, int to, double ofFirst, double ofOthers) {
    static Mix of(int place) {
      return new Mix(place, place + 1, 1, 0);
    }

    double valueOf(double[] function) {
      double sum = 0;
      for (int place = from; place < to; place++) {
        sum += weight(place) * function[place];
      }
      return sum;
    }

    double weight(int place) {
      return place == from ? ofFirst : ofOthers;
    }
  }

  /**
   * There are none for a gap that no row has. A new category is the average one, in which all count
   * alike: it is no likelier to resemble a common one.
   */
  Mix knotsAt(double at) {
    if (isCategory || Double.isNaN(at)) {
      int place = placeOf(at);
      double share = 1.0 / knots.length;
      return place >= 0
          ? Mix.of(place)
          : new Mix(0, Double.isNaN(at) ? 0 : knots.length, share, share);
    }
    double place = Period.wrap(at, period);
    int above = Numbers.firstAbove(knots, place);
    if (above == 0 || above == knots.length) {
      return Mix.of(Math.max(0, above - 1));
    }
    double along = (place - knots[above - 1]) / (knots[above] - knots[above - 1]);
    return new Mix(above - 1, above + 1, 1 - along, along);
  }

  /** The knots, and NaN if there are gaps. */
  double[] all() {
    return hasGaps ? Numbers.joined(knots, new double[] {Double.NaN}) : knots;
  }

  public double valueAt(double[] function, double at) {
    return knotsAt(at).valueOf(function);
  }
}
