package org.localqr.internal.model;

import java.util.Arrays;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.run.Job;

/** The points at which a user asks for results. */
final class Points {
  /** When none are given, this many span the data. */
  private static final int DEFAULT_COUNT = 200;

  private Points() {}

  /**
   * Reads the points, and warns once if any lies beyond the data. NaN stays, as a missing point.
   */
  static double[] read(Values request, Fitted fit, Job job) {
    if (request.has("at2")) {
      throw new Refusal("at has several columns, but the fit has one predictor");
    }
    if (!request.has("at")) {
      return grid(fit);
    }
    Limits.require(
        "the number of points times the number of levels",
        (long) request.column("at").size() * fit.levels(),
        Limits.RESULT_VALUES);
    double[] points = request.numbers("at");
    int beyond = 0;
    // The end of a grid that was computed from the range may overshoot it by rounding.
    double slack = 1e-12 * (fit.highest - fit.lowest);
    for (int i = 0; i < points.length; i++) {
      if (Double.isInfinite(points[i])) {
        throw new Refusal(
            "at is infinite in position " + (i + 1) + " (counting from 1); give finite points");
      }
      beyond += points[i] < fit.lowest - slack || points[i] > fit.highest + slack ? 1 : 0;
    }
    if (beyond > 0 && fit.settings.period() == 0) {
      warnOfExtrapolation(beyond, points.length, job);
    }
    return points;
  }

  static double[] grid(Fitted fit) {
    double period = fit.settings.period();
    return period > 0
        ? Numbers.grid(0, period, DEFAULT_COUNT)
        : Numbers.grid(fit.lowest, fit.highest, fit.highest > fit.lowest ? DEFAULT_COUNT : 1);
  }

  /** The points inside the range that answer for the given ones: ascending, and each once. */
  static double[] distinct(double[] points, Fitted fit) {
    return Numbers.thinned(
        Arrays.stream(points).filter(x -> !Double.isNaN(x)).map(fit::inside).sorted().toArray(), 0);
  }

  /** Spreads values at {@link #distinct} points back over the given ones. */
  static double[] spread(double[] values, double[] distinct, double[] points, Fitted fit) {
    return Numbers.tabulate(
        points.length,
        i ->
            Double.isNaN(points[i])
                ? Double.NaN
                : values[Numbers.firstAtLeast(distinct, fit.inside(points[i]))]);
  }

  static void warnOfExtrapolation(int beyond, int points, Job job) {
    job.warn(
        "extrapolation",
        beyond
            + " of the "
            + points
            + " points "
            + (beyond == 1 ? "lies" : "lie")
            + " beyond the range of the data, where the curve keeps the value of the nearest end");
  }
}
