package org.localqr.internal.terms;

import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Sized;

/** The standard errors of one additive level and of its terms, in the units of y. */
public final class SumErrors implements Sized {
  private final TermVariances centre;
  private final TermVariances logSpread;
  private final TermVariances corrections;
  private final double unit;
  private final double ofLevel;

  /** {@code ofLevel} is the variance that all points share, where the spread is the average one. */
  SumErrors(
      TermVariances centre,
      TermVariances logSpread,
      TermVariances corrections,
      double unit,
      double ofLevel) {
    this.centre = centre;
    this.logSpread = logSpread;
    this.corrections = corrections;
    this.unit = unit;
    this.ofLevel = ofLevel;
  }

  public double at(SumCurves curves, int level, double[] point) {
    double spread = curves.spread(point);
    double fan = curves.totals.multiples()[level] * spread / unit;
    return unit
        * Math.sqrt(
            centre.at(point)
                + corrections.at(point)
                + fan * fan * logSpread.at(point)
                + spread * spread * ofLevel);
  }

  public double ofTerm(SumCurves curves, int level, int axis, double x) {
    double factor = curves.factor(axis, x);
    double fan = curves.totals.multiples()[level] * factor / unit;
    return unit
        * Math.sqrt(
            centre.ofTerm(axis, x)
                + corrections.ofTerm(axis, x)
                + fan * fan * logSpread.ofTerm(axis, x)
                + Numbers.square(factor - 1) * ofLevel);
  }

  /** In the units of the pilot, and without the spread. */
  double ofFreeTerm(int axis, double x) {
    return Math.sqrt(centre.ofTerm(axis, x) + corrections.ofTerm(axis, x) + ofLevel);
  }

  @Override
  public long bytes() {
    return 3 * centre.bytes;
  }
}
