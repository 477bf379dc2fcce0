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
 * @param logFactors by which it multiplies the spread. The factor is 1 on average
 * @param logMean what was taken from them to make it so
 * @param variances as in {@link SumCurves.Part}
 */
record StoredPilot(
    int axis,
    TermBins bins,
    double[] knots,
    double[] logFactors,
    double logMean,
    double[] variances) {
  static StoredPilot of(LocationScale fit, Axes axes, int axis) {
    TermBins bins = fit.centre.terms().get(axis).bins;
    TermBins ofSpread = fit.logSpread.terms().get(axis).bins;
    double[] knots =
        axes.isCategory(axis)
            ? Numbers.joined(new double[] {Axes.AVERAGE}, bins.knots)
            : unrolled(
                Numbers.thinned(Numbers.sorted(Numbers.joined(bins.knots, ofSpread.knots)), 0),
                axes.periods()[axis]);
    double[] own = fit.logSpread.part(axis);
    double slope = fit.guideSlope();
    // Beyond the limits of the spread, no row holds a term back.
    double most = 2 * Math.log(LocationScale.SPREAD_RANGE);
    DoubleUnaryOperator log =
        x -> Numbers.clamp(ofSpread.valueAt(own, x) + slope * fit.guide.part(axis, x), -most, most);
    double[] atBins = Arrays.stream(places(bins.knots)).map(log).toArray();
    double mean =
        Math.log(Numbers.dot(bins.shares, Arrays.stream(atBins).map(Math::exp).toArray()));
    double[] logs = Arrays.stream(places(knots)).map(x -> log.applyAsDouble(x) - mean).toArray();
    logs[knots.length] *= bins.hasGaps() ? 1 : 0;
    return new StoredPilot(
        axis, bins, knots, logs, mean, variances(fit.centre, axis, knots.length));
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
