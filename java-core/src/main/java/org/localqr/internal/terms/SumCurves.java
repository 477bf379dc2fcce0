package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;

/**
 * The stored levels of a model of terms. On the scale of its {@link Response}, each is a constant,
 * plus a term for each predictor, plus its own multiple of a spread. That spread has a sum of terms
 * too, and a {@link SpreadLink}. The uncertain effect of a rare or new category moves the levels
 * further apart, so that they are those of a new row.
 */
public final class SumCurves {
  /**
   * The functions of one predictor. On average, they change neither a level nor the spread. Each
   * has a value at every knot, and last one for a gap.
   *
   * @param terms one for each level
   * @param variances of the error of a category's effect, or of a gap that the fit never saw
   * @param hasGaps whether it saw any
   */
  public record Part(
      double[] knots,
      List<double[]> terms,
      double[] spreadTerm,
      double[] variances,
      boolean hasGaps) {}

  /**
   * What is not of one predictor.
   *
   * @param middle the multiple at the median
   */
  public record Totals(double[] constants, double[] multiples, double middle, SpreadLink link) {
    /** Sorting crossed levels would undo a bend, so each is lifted clear of the one below. */
    void separate(double[] taus, List<Part> parts) {
      int[] order = Numbers.ascending(taus);
      for (int i = 1; i < order.length; i++) {
        int low = order[i - 1];
        int high = order[i];
        double fan = multiples[high] - multiples[low];
        double gap = fan * link.spread(fan > 0 ? link.lowest() : link.highest());
        for (Part part : parts) {
          gap +=
              IntStream.range(0, part.knots().length + (part.hasGaps ? 1 : 0))
                  .mapToDouble(k -> part.terms().get(high)[k] - part.terms().get(low)[k])
                  .min()
                  .orElseThrow();
        }
        constants[high] = Math.max(constants[high], constants[low] - gap);
      }
    }
  }

  /** One function of a {@link Part}. */
  private record Stored(Curve curve, double atGap) {
    double value(double place) {
      return Double.isNaN(place) ? atGap : curve.value(place);
    }

    double slope(double place) {
      return Double.isNaN(place) ? 0 : curve.slope(place);
    }
  }

  public final Axes axes;
  public final List<Part> parts;
  public final Totals totals;
  public final Response response;

  /** The normal score of each level. */
  private final double[] scores;

  private final Stored[][] terms;
  private final Stored[] spreadTerms;

  public SumCurves(FitSpec spec, Axes axes, List<Part> parts, Totals totals, Response response) {
    this.axes = axes;
    this.parts = parts;
    this.totals = totals;
    this.response = response;
    scores =
        Numbers.tabulate(spec.levels().length, k -> Numbers.normalQuantile(spec.target(k).tau()));
    terms = new Stored[scores.length][parts.size()];
    spreadTerms = new Stored[parts.size()];
    for (int axis = 0; axis < parts.size(); axis++) {
      spreadTerms[axis] = stored(axis, parts.get(axis).spreadTerm, false);
      boolean isLinear = spec.shape().get(axis).curvature() != 0;
      for (int level = 0; level < terms.length; level++) {
        terms[level][axis] = stored(axis, parts.get(axis).terms.get(level), isLinear);
      }
    }
  }

  private Stored stored(int axis, double[] function, boolean isLinear) {
    Line line = axes.line(axis);
    double[] knots = parts.get(axis).knots;
    double[] values = Arrays.copyOf(function, knots.length);
    return new Stored(
        isLinear ? line.linearInterpolant(knots, values) : line.interpolant(knots, values),
        function[knots.length]);
  }

  private double sum(Stored[] functions, double[] point) {
    double sum = 0;
    for (int axis = 0; axis < functions.length; axis++) {
      sum += functions[axis].value(axes.onLine(point[axis], axis));
    }
    return sum;
  }

  /** Of the effects at a point. */
  double variance(double[] point) {
    double sum = 0;
    for (int axis = 0; axis < point.length; axis++) {
      Part part = parts.get(axis);
      if (Double.isNaN(point[axis])) {
        sum += part.variances[part.knots.length];
      } else if (axes.isCategory(axis)) {
        sum += part.variances[Math.max(0, Arrays.binarySearch(part.knots, point[axis] + 0.0))];
      }
    }
    return sum;
  }

  double spread(double sum) {
    return totals.link.spread(sum);
  }

  /**
   * A level's multiple of the spread. Its distance from the median and the normal error of the
   * effects add in squares, which is exact for normal noise.
   */
  double fan(int level, double spread, double variance) {
    double plain = totals.multiples[level] * spread;
    if (variance == 0) {
      return plain;
    }
    double distance = Math.abs(plain - totals.middle * spread);
    double wider = Math.sqrt(distance * distance + scores[level] * scores[level] * variance);
    return plain + Math.signum(scores[level]) * (wider - distance);
  }

  public double value(int level, double[] point) {
    double fan = fan(level, spread(sum(spreadTerms, point)), variance(point));
    return response.value(totals.constants[level] + sum(terms[level], point) + fan);
  }

  /**
   * Writes the slope along each predictor. It is 0 for categories and gaps, and where a limit
   * holds. For levels that move in steps, it is that of a smooth curve through them.
   */
  public void gradient(int level, double[] point, double[] into) {
    double ofSpread = sum(spreadTerms, point);
    double spread = spread(ofSpread);
    double variance = variance(point);
    double sum = totals.constants[level] + sum(terms[level], point) + fan(level, spread, variance);
    double step = Domain.FINE_STEP;
    double withSpread =
        variance == 0
            ? totals.multiples[level]
            : (fan(level, spread * (1 + step), variance)
                    - fan(level, spread * (1 - step), variance))
                / (2 * step * spread);
    double withSum = withSpread * totals.link.slope(ofSpread);
    double scale = response.cuts(sum) ? 0 : response.slope(sum);
    for (int axis = 0; axis < into.length; axis++) {
      into[axis] =
          axes.isCategory(axis) || scale == 0
              ? 0
              : scale
                  * (terms[level][axis].slope(point[axis])
                      + withSum * spreadTerms[axis].slope(point[axis]));
    }
  }

  /** A level on the scale of the link, with all predictors at their average. */
  double average(int level) {
    return totals.constants[level] + totals.multiples[level] * spread(0);
  }

  /** What one predictor adds to that. */
  double linkTerm(int level, int axis, double x) {
    double place = axes.onLine(x, axis);
    return terms[level][axis].value(place)
        + totals.multiples[level] * (spread(spreadTerms[axis].value(place)) - spread(0));
  }

  /** From the link's scale to that of y, for a term of some level. */
  double inUnits(int level, double linkTerm) {
    return response.isLog || response.masses[0].length > 0
        ? response.smooth(average(level) + linkTerm) - response.smooth(average(level))
        : linkTerm;
  }

  /** What one predictor adds to a level, with the others at their average. */
  public double term(int level, int axis, double x) {
    return inUnits(level, linkTerm(level, axis, x));
  }

  /** The derivative of {@link #term}, which is 0 beyond the data. */
  public double termSlope(int level, int axis, double x) {
    double fan =
        totals.multiples[level]
            * totals.link.slope(spreadTerms[axis].value(x))
            * spreadTerms[axis].slope(x);
    return response.slope(average(level) + linkTerm(level, axis, x))
        * (terms[level][axis].slope(x) + fan);
  }

  /** A level without each predictor, which stands at its average. */
  void withoutEach(int level, double[] point, double[] into) {
    double ofSpread = sum(spreadTerms, point);
    double sum = totals.constants[level] + sum(terms[level], point);
    double variance = variance(point);
    for (int axis = 0; axis < into.length; axis++) {
      double place = axes.onLine(point[axis], axis);
      double spread = spread(ofSpread - spreadTerms[axis].value(place));
      into[axis] =
          response.value(sum - terms[level][axis].value(place) + fan(level, spread, variance));
    }
  }

  public long bytes() {
    return parts.stream().mapToLong(part -> 80L * part.knots.length * (terms.length + 1)).sum();
  }
}
