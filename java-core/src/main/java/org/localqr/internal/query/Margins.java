package org.localqr.internal.query;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.localqr.BandType;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Interpolant;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.model.estimators.FixedModel;
import org.localqr.internal.model.estimators.Model;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The half-widths of a confidence band for one level. */
final class Margins {
  /**
   * Beside a sharp feature the blend errs by more than its standard error says, which matters over
   * a whole curve. A uniform band therefore takes the largest relative error within this share of
   * the knots, and inflates it. Both are set by the coverage study.
   */
  private static final double NEARBY = 0.05;

  private static final double UNIFORM_INFLATION = 1.3;

  /** The length of the curve of standardised errors, per degree of freedom of a kernel smoother. */
  private static final double LENGTH_PER_FREEDOM = 2.6;

  /** The errors of a slope turn this many times as often as those of its curve. */
  private static final double SLOPE_LENGTH = 1.7;

  /** Degrees of freedom are summed over this many rows. */
  private static final int PROBES = 100;

  private final Model model;
  private final int level;
  private final int order;
  private final double confidence;
  private final BandType type;
  private final Job job;
  private final ReferenceCurve reference;

  Margins(Model model, int level, int order, double confidence, BandType type, Job job) {
    this.order = order;
    this.model = model;
    this.level = level;
    this.confidence = confidence;
    this.type = type;
    this.job = job.part(0.7, 1);
    reference = ReferenceCurve.of(model, level, order, job.part(0, 0.7));
  }

  /** The distance of an estimate from the blend counts as a known error. */
  double[] around(Points points, double[] estimates) {
    Interpolant error = type == BandType.UNIFORM ? worstNearby() : reference.standardError();
    double risk =
        riskPerPoint(
            probes ->
                probes.map(
                    ReferenceCurve.of(model, level, 0, job.quiet()).standardError()::value,
                    job.quiet()));
    double[] margins =
        Numbers.tabulate(
            points.size(),
            i ->
                margin(
                    estimates[i] - referenceAt(points.get(i)), error.value(points.get(i)), risk));
    return model instanceof FixedModel && order == 0 && model.domain() instanceof Line
        ? ofFixed(points, margins)
        : margins;
  }

  private double referenceAt(double[] point) {
    return order == 0 ? reference.curve().value(point) : reference.curve().slope(point, 0);
  }

  private Interpolant worstNearby() {
    double[] noise =
        Arrays.stream(reference.knots()).map(x -> Math.sqrt(reference.rowVariance(x))).toArray();
    double[] relative =
        Numbers.tabulate(noise.length, i -> reference.errorsAtKnots()[i] / noise[i]);
    int reach = (int) (NEARBY * noise.length);
    return model
        .rows()
        .region()
        .field(
            reference.knots(),
            Numbers.tabulate(
                noise.length,
                i ->
                    UNIFORM_INFLATION
                        * noise[i]
                        * Arrays.stream(
                                relative,
                                Math.max(0, i - reach),
                                Math.min(noise.length, i + reach + 1))
                            .max()
                            .orElseThrow()));
  }

  /** At a fixed bandwidth: the sandwich standard error, allowing for the smoothing bias. */
  private double[] ofFixed(Points points, double[] viaBlend) {
    LocalErrors errors = new LocalErrors(model, level, reference, job);
    double risk = riskPerPoint(probes -> errors.at(probes, job.quiet())[1]);
    double[][] biasAndError = errors.at(points, job);
    return Numbers.tabulate(
        points.size(),
        i -> {
          double bias = biasAndError[0][i];
          double error = biasAndError[1][i];
          double own = margin(bias, error, risk);
          // The larger the bias, the more the band rests on the blend and shares its errors.
          double reliance = bias == 0 ? 0 : Math.abs(bias) / Math.hypot(bias, error / 2);
          return own + reliance * Math.max(0, viaBlend[i] - own);
        });
  }

  /** The chance of a miss that each point may have; for a whole curve, by Rice's formula. */
  private double riskPerPoint(Function<Points, double[]> standardErrors) {
    if (type == BandType.POINTWISE) {
      return 1 - confidence;
    }
    SortedRows rows = model.rows().arranged(job).sample();
    double[] probes = Numbers.evenlyAmong(rows.x(), PROBES);
    double[] errors = standardErrors.apply(new Points(probes));
    double freedom =
        Numbers.sum(
                Numbers.tabulate(
                    PROBES, i -> Numbers.square(errors[i]) / reference.rowVariance(probes[i])))
            * rows.size()
            / PROBES;
    double length =
        (order == 0 ? 1 : SLOPE_LENGTH) * LENGTH_PER_FREEDOM * Math.min(freedom, rows.size());
    return 2
        * Numbers.normalProbability(
            -solve(
                c -> 2 * Numbers.normalProbability(-c) + length / Math.PI * Math.exp(-c * c / 2),
                1 - confidence));
  }

  /** The half-width that holds a normal error with this mean and spread, except with this risk. */
  private static double margin(double bias, double error, double risk) {
    double size = Math.abs(bias);
    if (size == 0 || !(error > 0)) {
      return size - error * Numbers.normalQuantile(risk / 2);
    }
    return size
        + error
            * solve(
                c ->
                    Numbers.normalProbability(-c)
                        + Numbers.normalProbability(-c - 2 * size / error),
                risk);
  }

  /** Where a falling chance reaches a risk, by bisection. */
  private static double solve(DoubleUnaryOperator chance, double risk) {
    double low = 0;
    double high = 10;
    while (high - low > 1e-9) {
      double middle = (low + high) / 2;
      if (chance.applyAsDouble(middle) > risk) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }
}
