package org.localqr.internal.terms;

import java.util.Arrays;
import java.util.List;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.tests.FittedEffects;
import org.localqr.internal.inference.tests.NearestLine;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * The {@link FittedEffects} of a model of terms. Any remainder counts as noise, since its trees
 * would bend a line, and have followed these very rows.
 */
public final class TermEffects implements FittedEffects {
  /** A line is fitted to a term at this many of the rows. */
  private static final int PROBES = 64;

  private final SumCurves curves;
  private final Points rows;

  /** At each row: the sum of the spread, and the variance of its categories' effects. */
  private final double[] ofSpread;

  private final double[] variances;

  /** For each level, the sum of its terms at each row. */
  private final double[][] ofTerms;

  public TermEffects(SumCurves curves, Points rows, Job job) {
    this.curves = curves;
    this.rows = rows;
    ofSpread = rows.map(curves::ofSpread, job);
    variances = rows.map(curves::variance, job);
    ofTerms = new double[curves.totals.constants().length][];
    Arrays.setAll(ofTerms, level -> rows.map(point -> curves.ofTerms(level, point), job));
  }

  @Override
  public List<AxisPair> pairs() {
    return curves.pairAxes();
  }

  @Override
  public boolean areJoint() {
    return false;
  }

  @Override
  public double[] spreads() {
    double[] gains = gains();
    return Numbers.tabulate(gains.length, row -> gains[row] * curves.spread(ofSpread[row]));
  }

  @Override
  public double[] gains() {
    int level = ofTerms.length / 2;
    return Numbers.tabulate(
        rows.size(),
        row -> curves.response.isLog ? Math.exp(sum(level, row, 0, 0) - curves.average(level)) : 1);
  }

  /** On the scale of the link, without some of the terms' sum and of the spread's. */
  private double sum(int level, int row, double ofTerm, double ofItsSpread) {
    return ofTerms[level][row]
        - ofTerm
        + curves.fan(level, curves.spread(ofSpread[row] - ofItsSpread), variances[row]);
  }

  private double value(double sum) {
    return Numbers.clamp(
        curves.response.smooth(sum), curves.response.range[0], curves.response.range[1]);
  }

  @Override
  public double[] level(int level) {
    return Numbers.tabulate(rows.size(), row -> value(sum(level, row, 0, 0)));
  }

  @Override
  public double[] restricted(int level, int term, boolean isLine) {
    double[] point = new double[rows.columns().length];
    double[] without =
        Numbers.tabulate(
            rows.size(),
            row -> {
              rows.read(row, point);
              return sum(
                  level, row, curves.ownPart(level, term, point), curves.spreadPart(term, point));
            });
    if (!isLine) {
      return Arrays.stream(without).map(this::value).toArray();
    }
    double[] x = rows.columns()[term];
    double[] known = Numbers.sorted(Numbers.known(x));
    NearestLine line =
        NearestLine.of(Numbers.evenlyAmong(known, PROBES), at -> curves.term(level, term, at));
    // A term is in the units of y with the others at their average, and under a link grows with
    // them.
    double average = curves.average(level);
    double[] fitted = level(level);
    double[] range = curves.response.range;
    return Numbers.tabulate(
        x.length,
        row -> {
          // A line through the rows of a floor or a ceiling would put them in an order of its own.
          if (fitted[row] == range[0] || fitted[row] == range[1]) {
            return fitted[row];
          }
          double own =
              Double.isNaN(x[row]) ? curves.term(level, term, x[row]) : line.at(x[row], true);
          return Numbers.clamp(
              curves.response.smooth(without[row])
                  + (curves.response.isLog ? Math.exp(without[row] - average) : 1) * own,
              range[0],
              range[1]);
        });
  }
}
