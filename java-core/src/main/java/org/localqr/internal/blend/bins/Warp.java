package org.localqr.internal.blend.bins;

import java.util.Arrays;
import org.localqr.internal.numeric.Numbers;

/**
 * A monotone change of x that shortens gaps and sparse tails, so that no polynomial is trusted far
 * from its rows. It is the identity on a design without gaps.
 *
 * @param x the ascending, distinct values
 * @param places where each of them lies in the new coordinate
 */
record Warp(double[] x, double[] places) {
  /**
   * Among n uniform values, the longest gap exceeds log(n) + 5 mean gaps with a chance of exp(-5),
   * or once in 150.
   */
  private static final double UNUSUAL = 5;

  /** No gap stays longer than this many median gaps, so that powers of x stay finite. */
  private static final double ABSURD = 1e12;

  /** The least step between two smoothed ranks, which rounding cannot lose. */
  private static final double SHORTEST = 1e-6;

  /** Cuts every gap to the longest that chance would leave, were the new coordinate uniform. */
  static Warp shorteningGaps(double[] x) {
    double longest = longestGap(x);
    if (longest == Double.POSITIVE_INFINITY) {
      return new Warp(x, x);
    }
    double[] places = new double[x.length];
    for (int i = 1; i < places.length; i++) {
      places[i] = places[i - 1] + Math.min(longest, x[i] - x[i - 1]);
    }
    return new Warp(x, places);
  }

  /** Cutting the gaps lowers their mean, so the cut is found as a fixed point. */
  private static double longestGap(double[] x) {
    int gaps = x.length - 1;
    double[] sorted = Numbers.sorted(Numbers.tabulate(gaps, i -> x[i + 1] - x[i]));
    double absurd = gaps == 0 ? 0 : ABSURD * sorted[gaps / 2];
    double longest = gaps > 0 && sorted[gaps - 1] > absurd ? absurd : Double.POSITIVE_INFINITY;
    double uncut = 0;
    for (int kept = 1; kept < gaps; kept++) {
      uncut += sorted[kept - 1];
      double cut = uncut / (gaps / (Math.log(gaps) + UNUSUAL) - (gaps - kept));
      if (cut >= sorted[kept - 1] && cut < sorted[kept]) {
        longest = Math.min(cut, absurd);
      }
    }
    return longest;
  }

  /**
   * A coordinate in which the values are spread evenly, but for chance. A curve that is smooth in
   * the ranks themselves would be a staircase in x, with a steep step wherever two values are
   * close.
   */
  static double[] smoothRanks(double[] x) {
    int gaps = x.length - 1;
    int span = (int) Math.ceil(Math.sqrt(gaps));
    double longest = Math.log(gaps) + UNUSUAL;
    double[] places = new double[x.length];
    for (int gap = 0; gap < gaps; gap++) {
      // The gap, in mean gaps of each run that holds it.
      double steps = 0;
      for (int start = gap - span + 1; start <= gap; start++) {
        int from = Math.max(0, start);
        int to = Math.min(gaps, start + span);
        steps += (to - from) * ((x[gap + 1] - x[gap]) / (x[to] - x[from]));
      }
      places[gap + 1] = places[gap] + Numbers.clamp(steps / span, SHORTEST, longest);
    }
    return places;
  }

  /** The Kolmogorov distance between the distribution of the values and a uniform one. */
  static double unevenness(double[] x) {
    int last = x.length - 1;
    return Arrays.stream(
            Numbers.tabulate(
                last, i -> Math.abs((x[i] - x[0]) / (x[last] - x[0]) - 1.0 * i / last)))
        .max()
        .orElse(0);
  }

  double placeOf(double value) {
    return places == x ? value : Numbers.interpolate(x, places, value);
  }

  double valueAt(double place) {
    return places == x ? place : Numbers.interpolate(places, x, place);
  }
}
