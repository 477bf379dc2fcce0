package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.terms.joint.Sum;
import org.localqr.internal.terms.joint.Term;
import org.localqr.internal.terms.joint.TermBins;

/**
 * One predictor's part of the pilot, at the knots where it is stored, and last at a gap.
 *
 * @param spreadTerm its part in the sum of the spread, which on average leaves the spread as it is
 * @param spreadShift what was taken from that to make it so
 * @param variances as in {@link SumCurves.Part}
 */
record StoredPilot(
    int axis,
    TermBins bins,
    double[] knots,
    double[] spreadTerm,
    double spreadShift,
    double[] variances) {
  static StoredPilot of(LocationScale fit, Axes axes, int axis) {
    TermBins bins = fit.centre.terms().get(axis).bins;
    TermBins ofSpread = fit.spread.sum.terms().get(axis).bins;
    double[] knots =
        axes.isCategory(axis)
            ? Numbers.joined(new double[] {Axes.AVERAGE}, bins.knots)
            : unrolled(
                Numbers.thinned(Numbers.sorted(Numbers.joined(bins.knots, ofSpread.knots)), 0),
                axes.periods()[axis]);
    double[] own = fit.spread.sum.part(axis);
    double slope = fit.guideSlope();
    DoubleUnaryOperator term =
        x -> fit.spread.link.cutTerm(ofSpread.valueAt(own, x) + slope * fit.guide.part(axis, x));
    double mean =
        fit.spread.link.meanOf(Arrays.stream(places(bins.knots)).map(term).toArray(), bins.shares);
    double[] stored = Arrays.stream(places(knots)).map(x -> term.applyAsDouble(x) - mean).toArray();
    stored[knots.length] *= bins.hasGaps() ? 1 : 0;
    return new StoredPilot(
        axis, bins, knots, stored, mean, variances(fit.centre, axis, knots.length));
  }

  /** A stored curve with a period reaches half of it past both ends. */
  private static double[] unrolled(double[] knots, double period) {
    if (period == 0) {
      return knots;
    }
    return Numbers.thinned(
        Numbers.joined(
            Arrays.stream(knots).filter(x -> x >= period / 2).map(x -> x - period).toArray(),
            knots,
            Arrays.stream(knots).filter(x -> x <= period / 2).map(x -> x + period).toArray()),
        0);
  }

  private static double[] places(double[] knots) {
    return Numbers.joined(knots, new double[] {Double.NaN});
  }

  /** A new category is one more draw of the effects, whose mean is itself uncertain. */
  private static double[] variances(Sum centre, int axis, int size) {
    Term term = centre.terms().get(axis);
    double[] part = centre.part(axis);
    double[] variances = new double[size + 1];
    if (term.isCategory()) {
      int count = size - 1;
      double[] own = centre.conditionalVariances(axis);
      System.arraycopy(own, 0, variances, 1, size);
      double mean = term.bins.valueAt(part, Axes.AVERAGE);
      double squares =
          IntStream.range(0, count).mapToDouble(i -> Numbers.square(part[i] - mean) + own[i]).sum();
      variances[0] = squares / Math.max(1, count - 1) * (1 + 1.0 / count);
    }
    if (!term.bins.hasGaps()) {
      variances[size] =
          Numbers.dot(term.bins.shares, Arrays.stream(part).map(Numbers::square).toArray());
    }
    return variances;
  }

  /** This predictor's term of a sum that has the bins of the centre. */
  double[] of(Sum sum) {
    double[] part = sum.part(axis);
    return Arrays.stream(places(knots)).map(x -> bins.valueAt(part, x)).toArray();
  }

  /** Of a stored function of a number with no period, over the rows. */
  double mean(double[] function) {
    double[] values = Arrays.copyOf(function, knots.length);
    return Numbers.dot(
        bins.shares,
        Arrays.stream(places(bins.knots))
            .map(
                x ->
                    Double.isNaN(x)
                        ? function[knots.length]
                        : Numbers.interpolate(knots, values, x))
            .toArray());
  }
}
