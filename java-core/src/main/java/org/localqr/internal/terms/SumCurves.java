package org.localqr.internal.terms;

import java.util.List;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.model.options.ShapeSigns;
import org.localqr.internal.numeric.Numbers;

/**
 * The stored levels of an additive model. Each is a constant, plus a term for each predictor, plus
 * its own multiple of a spread. The log of that spread is a sum of terms too.
 */
public final class SumCurves {
  /**
   * The functions of one predictor. On average, the terms are 0 and the factor of the spread is 1.
   *
   * @param terms one for each level
   */
  public record Part(double[] knots, List<double[]> terms, double[] logSpread) {}

  /**
   * What is not of one predictor.
   *
   * @param logLimits between which the log of the spread is kept
   * @param range between which the levels are kept
   */
  public record Totals(double[] constants, double[] multiples, double[] logLimits, double[] range) {
    /** Sorting crossed levels would undo a bend, so each is lifted clear of the one below. */
    void separate(double[] taus, List<Part> parts) {
      int[] order = Numbers.ascending(taus);
      for (int i = 1; i < order.length; i++) {
        int low = order[i - 1];
        int high = order[i];
        double fan = multiples[high] - multiples[low];
        double gap = fan * Math.exp(logLimits[fan > 0 ? 0 : 1]);
        for (Part part : parts) {
          gap +=
              IntStream.range(0, part.knots().length)
                  .mapToDouble(k -> part.terms().get(high)[k] - part.terms().get(low)[k])
                  .min()
                  .orElseThrow();
        }
        constants[high] = Math.max(constants[high], constants[low] - gap);
      }
    }
  }

  public final Axes axes;
  public final List<Part> parts;
  public final Totals totals;
  private final Curve[][] terms;
  private final Curve[] logSpreads;

  public SumCurves(Axes axes, List<ShapeSigns> shape, List<Part> parts, Totals totals) {
    this.axes = axes;
    this.parts = parts;
    this.totals = totals;
    terms = new Curve[totals.constants.length][parts.size()];
    logSpreads = new Curve[parts.size()];
    for (int axis = 0; axis < parts.size(); axis++) {
      Line line = axes.line(axis);
      Part part = parts.get(axis);
      logSpreads[axis] = line.interpolant(part.knots, part.logSpread);
      for (int level = 0; level < terms.length; level++) {
        terms[level][axis] =
            shape.get(axis).curvature() != 0
                ? line.linearInterpolant(part.knots, part.terms.get(level))
                : line.interpolant(part.knots, part.terms.get(level));
      }
    }
  }

  private double sum(Curve[] curves, double[] point) {
    double sum = 0;
    for (int axis = 0; axis < curves.length; axis++) {
      sum += curves[axis].value(axes.onLine(point[axis], axis));
    }
    return sum;
  }

  public double spread(double[] point) {
    return limited(sum(logSpreads, point));
  }

  double limited(double logSpread) {
    return Math.exp(Numbers.clamp(logSpread, totals.logLimits[0], totals.logLimits[1]));
  }

  private double uncut(int level, double[] point, double spread) {
    return totals.constants[level] + sum(terms[level], point) + totals.multiples[level] * spread;
  }

  double cut(double value) {
    return Numbers.clamp(value, totals.range[0], totals.range[1]);
  }

  public double value(int level, double[] point) {
    return cut(uncut(level, point, spread(point)));
  }

  /** Writes the slope along each predictor. It is 0 for categories, and where a limit holds. */
  public void gradient(int level, double[] point, double[] into) {
    double log = sum(logSpreads, point);
    double value = uncut(level, point, limited(log));
    boolean isLimited = log < totals.logLimits[0] || log > totals.logLimits[1];
    double fan = isLimited ? 0 : totals.multiples[level] * limited(log);
    for (int axis = 0; axis < into.length; axis++) {
      into[axis] =
          axes.isCategory(axis) || value != cut(value)
              ? 0
              : terms[level][axis].slope(point[axis]) + fan * logSpreads[axis].slope(point[axis]);
    }
  }

  /** What one predictor adds to a level, with the others at their average. */
  public double term(int level, int axis, double x) {
    double place = axes.onLine(x, axis);
    return terms[level][axis].value(place)
        + totals.multiples[level] * (limited(logSpreads[axis].value(place)) - limited(0));
  }

  /** The factor by which one predictor changes the spread. */
  double factor(int axis, double x) {
    return limited(logSpreads[axis].value(axes.onLine(x, axis)));
  }

  /** A level without one predictor, which stands at its average. */
  public void withoutEach(int level, double[] point, double[] into) {
    double log = sum(logSpreads, point);
    double sum = totals.constants[level] + sum(terms[level], point);
    for (int axis = 0; axis < into.length; axis++) {
      double place = axes.onLine(point[axis], axis);
      double spread = limited(log - logSpreads[axis].value(place));
      into[axis] = cut(sum - terms[level][axis].value(place) + totals.multiples[level] * spread);
    }
  }

  public long bytes() {
    return parts.stream().mapToLong(part -> 80L * part.knots.length * (terms.length + 1)).sum();
  }
}
