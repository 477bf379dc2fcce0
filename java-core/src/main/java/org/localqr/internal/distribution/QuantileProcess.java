package org.localqr.internal.distribution;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The quantile process: the distribution of y at every place. Tails are listed as the lower and
 * then the upper one.
 *
 * @param levels of the anchors, ascending. The first and the last are the furthest that rows show
 * @param anchors a quantile curve for each level
 * @param scales for each tail, how far it reaches for a unit of the baseline
 * @param errors on demand, the standard errors of an anchor
 */
public record QuantileProcess(
    double[] levels,
    double[][] anchors,
    double[][] scales,
    IntFunction<double[]> errors,
    BaselineQuantiles baseline,
    List<GeneralizedPareto> tails,
    ConformalCalibration conformal) {

  /** With its curves, and its scales and errors, each carried to other places or units. */
  public QuantileProcess moved(UnaryOperator<double[]> quantiles, UnaryOperator<double[]> sizes) {
    return new QuantileProcess(
        levels,
        Stream.of(anchors).map(quantiles).toArray(double[][]::new),
        Stream.of(scales).map(sizes).toArray(double[][]::new),
        anchor -> sizes.apply(errors.apply(anchor)),
        baseline,
        tails,
        conformal);
  }
}
