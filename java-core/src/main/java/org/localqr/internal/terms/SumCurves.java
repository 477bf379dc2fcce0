package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.joint.PairPlaces;

/**
 * The stored levels of a model of terms. On the scale of its {@link Response}, each is a constant,
 * plus a term for each predictor and each pair, plus its own multiple of a spread. That spread has
 * a sum of terms too, and a {@link SpreadLink}. The uncertain effect of a rare or new category
 * moves the levels further apart, so that they are those of a new row.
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

  /** The same for a pair, with a value at every node of its grid. */
  public record Pair(PairPlaces grid, List<double[]> terms, double[] spreadTerm) {}

  /**
   * What is not of one term.
   *
   * @param middle the multiple at the median
   */
  public record Totals(double[] constants, double[] multiples, double middle, SpreadLink link) {
    /** Sorting crossed levels would undo a bend, so each is lifted clear of the one below. */
    void separate(double[] taus, List<Part> parts, List<Pair> pairs) {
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
        for (Pair pair : pairs) {
          gap +=
              IntStream.range(0, pair.grid.size())
                  .mapToDouble(k -> pair.terms.get(high)[k] - pair.terms.get(low)[k])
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
  public final List<Pair> pairs;
  public final Totals totals;
  public final Response response;

  /** The normal score of each level. */
  private final double[] scores;

  private final Stored[][] terms;
  private final Stored[] spreadTerms;

  public SumCurves(
      FitSpec spec,
      Axes axes,
      List<Part> parts,
      List<Pair> pairs,
      Totals totals,
      Response response) {
    this.pairs = pairs;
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

  /** Of the terms of a level, with its constant. */
  double ofTerms(int level, double[] point) {
    double sum = totals.constants[level] + sum(terms[level], point);
    for (Pair pair : pairs) {
      sum += pair.grid.valueAt(pair.terms.get(level), point);
    }
    return sum;
  }

  double ofSpread(double[] point) {
    double sum = sum(spreadTerms, point);
    for (Pair pair : pairs) {
      sum += pair.grid.valueAt(pair.spreadTerm, point);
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

  /** The part of that which is of new categories, and of gaps that the fit never saw. */
  double unseenVariance(double[] point) {
    double sum = 0;
    for (int axis = 0; axis < point.length; axis++) {
      Part part = parts.get(axis);
      if (Double.isNaN(point[axis])) {
        sum += part.hasGaps ? 0 : part.variances[part.knots.length];
      } else if (axes.isCategory(axis) && axes.inside(point[axis], axis) == Axes.AVERAGE) {
        sum += part.variances[0];
      }
    }
    return sum;
  }

  double spreadAt(double[] point) {
    return spread(ofSpread(point));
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

  /** A level on the scale of the link. */
  public double sumAt(int level, double[] point) {
    return ofTerms(level, point) + fan(level, spreadAt(point), variance(point));
  }

  public List<AxisPair> pairAxes() {
    return pairs.stream().map(pair -> pair.grid.axes()).toList();
  }

  double value(int level, double[] point) {
    return response.value(sumAt(level, point));
  }

  /**
   * Writes the slope along each predictor. It is 0 for categories and gaps, and where a limit
   * holds. For levels that move in steps, it is that of a smooth curve through them.
   */
  public void gradient(int level, double[] point, double[] into) {
    double ofSpread = ofSpread(point);
    double spread = spread(ofSpread);
    double variance = variance(point);
    double sum = sumAt(level, point);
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
      double slope =
          terms[level][axis].slope(point[axis]) + withSum * spreadTerms[axis].slope(point[axis]);
      for (Pair pair : pairs) {
        slope +=
            pair.grid.slopeAt(pair.terms.get(level), point, axis)
                + withSum * pair.grid.slopeAt(pair.spreadTerm, point, axis);
      }
      into[axis] = axes.isCategory(axis) || scale == 0 ? 0 : scale * slope;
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

  private double linkPair(int level, int index, double x1, double x2) {
    Pair pair = pairs.get(index);
    double spread = spread(pair.grid.valueAt(pair.spreadTerm, x1, x2));
    return pair.grid.valueAt(pair.terms.get(level), x1, x2)
        + totals.multiples[level] * (spread - spread(0));
  }

  /** What a pair adds to a level beyond its two main terms, with all else at its average. */
  public double pairTerm(int level, int index, double x1, double x2) {
    return inUnits(level, linkPair(level, index, x1, x2));
  }

  /** The derivative of that along the first predictor. */
  public double pairSlope(int level, int index, double x1, double x2) {
    Pair pair = pairs.get(index);
    int axis = pair.grid.axes().first();
    double[] point = new double[parts.size()];
    point[axis] = x1;
    point[pair.grid.axes().second()] = x2;
    double fan =
        totals.multiples[level]
            * totals.link.slope(pair.grid.valueAt(pair.spreadTerm, point))
            * pair.grid.slopeAt(pair.spreadTerm, point, axis);
    return response.slope(average(level) + linkPair(level, index, x1, x2))
        * (pair.grid.slopeAt(pair.terms.get(level), point, axis) + fan);
  }

  /**
   * A level on the scale of the link without each term, which stands at its average. Pairs come
   * last.
   */
  void withoutEach(int level, double[] point, double[] into) {
    double ofSpread = ofSpread(point);
    double sum = ofTerms(level, point);
    double variance = variance(point);
    for (int term = 0; term < parts.size() + pairs.size(); term++) {
      into[term] =
          sum
              - ownPart(level, term, point)
              + fan(level, spread(ofSpread - spreadPart(term, point)), variance);
    }
  }

  /** One term's part in {@link #ofTerms}. */
  double ownPart(int level, int term, double[] point) {
    if (term < parts.size()) {
      return terms[level][term].value(axes.onLine(point[term], term));
    }
    Pair pair = pairs.get(term - parts.size());
    return pair.grid.valueAt(pair.terms.get(level), point);
  }

  /** The same in {@link #ofSpread}. */
  double spreadPart(int term, double[] point) {
    if (term < parts.size()) {
      return spreadTerms[term].value(axes.onLine(point[term], term));
    }
    Pair pair = pairs.get(term - parts.size());
    return pair.grid.valueAt(pair.spreadTerm, point);
  }

  public long bytes() {
    return parts.stream().mapToLong(part -> 80L * part.knots.length * (terms.length + 1)).sum()
        + pairs.stream().mapToLong(pair -> 8L * pair.grid.size() * (terms.length + 1)).sum();
  }
}
