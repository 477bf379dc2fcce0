package org.localqr.internal.bands;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.options.Coverage;
import org.localqr.internal.pointwise.LocalEstimator;
import org.localqr.internal.pointwise.LocalProblem;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;

/**
 * The half-widths of a confidence band for one level. Every band leans on the blend, which supplies
 * the noise scale and stands in for the true curve when a bias is estimated.
 */
public final class Margins {
  /**
   * Beside a sharp feature the blend errs by more than its standard error says, which matters over
   * a whole curve. A uniform band therefore takes the largest relative error within this share of
   * the knots, and inflates it. Both are set by the coverage study.
   */
  private static final double NEARBY = 0.05;

  private static final double UNIFORM_INFLATION = 1.3;

  /** The length of the curve of standardised errors, per degree of freedom of a kernel smoother. */
  private static final double LENGTH_PER_FREEDOM = 2.6;

  /** Degrees of freedom are summed over this many rows. */
  private static final int PROBES = 100;

  private final SortedRows rows;
  private final double confidence;
  private final Coverage type;
  private final Curve curve;
  private final Curve standardError;
  private final Curve bandError;
  private final Curve noiseScale;
  private final Target target;

  public Margins(
      Blend blend,
      SortedRows rows,
      Target target,
      double period,
      double confidence,
      Coverage type,
      Job job) {
    this.rows = rows;
    this.target = target;
    this.confidence = confidence;
    this.type = type;
    Blend.Estimate estimate = blend.estimate(target, job);
    curve = new Curve(blend.knots(), estimate.values(), period);
    noiseScale = new Curve(blend.knots(), blend.noiseScale(target), period);
    standardError = new Curve(blend.knots(), estimate.standardErrors().get(), period);
    bandError =
        type == Coverage.UNIFORM
            ? new Curve(blend.knots(), worstNearby(standardError), period)
            : standardError;
  }

  private double[] worstNearby(Curve errors) {
    double[] noise = Arrays.stream(errors.knots()).map(x -> Math.sqrt(rowVariance(x))).toArray();
    double[] relative = Numbers.tabulate(noise.length, i -> errors.values()[i] / noise[i]);
    int reach = (int) (NEARBY * noise.length);
    return Numbers.tabulate(
        noise.length,
        i ->
            UNIFORM_INFLATION
                * noise[i]
                * Arrays.stream(
                        relative, Math.max(0, i - reach), Math.min(noise.length, i + reach + 1))
                    .max()
                    .orElseThrow());
  }

  public double[] ofBlend(double[] points) {
    return ofOther(points, Arrays.stream(points).map(curve::value).toArray());
  }

  /** For an adaptive estimate, whose distance from the blend counts as a known error. */
  public double[] ofOther(double[] points, double[] estimates) {
    double risk = riskPerPoint(Arrays.stream(probes()).map(standardError::value).toArray());

    return Numbers.tabulate(
        points.length,
        i -> margin(estimates[i] - curve.value(points[i]), bandError.value(points[i]), risk));
  }

  /**
   * For a fit at a fixed bandwidth: its sandwich standard error, allowing for its smoothing bias.
   */
  public double[] ofFixed(
      LocalProblem problem,
      Supplier<LocalEstimator> estimators,
      double[] points,
      double[] estimates,
      Job job) {
    LocalErrors errors = new LocalErrors(problem, curve, this::rowVariance, job);
    double risk =
        riskPerPoint(
            type == Coverage.UNIFORM
                ? errors.at(probes(), estimators, job.quiet())[1]
                : new double[0]);
    double[][] biasAndError = errors.at(points, estimators, job);
    double[] viaBlend = ofOther(points, estimates);
    return Numbers.tabulate(
        points.length,
        i -> {
          double bias = biasAndError[0][i];
          double error = biasAndError[1][i];
          double own = margin(bias, error, risk);
          // The larger the bias, the more the band rests on the blend, and must allow for its
          // errors.
          double reliance = bias == 0 ? 0 : Math.abs(bias) / Math.hypot(bias, error / 2);
          return own + reliance * Math.max(0, viaBlend[i] - own);
        });
  }

  /** The variance that one row of weight 1 adds to an estimate of the level. */
  private double rowVariance(double x) {
    double scale = noiseScale.value(x);
    return target.isMean() ? scale : scale * scale / (target.tau() * (1 - target.tau()));
  }

  private double[] probes() {
    return Numbers.tabulate(PROBES, i -> rows.x()[(int) ((i + 0.5) * rows.size() / PROBES)]);
  }

  /** The chance of a miss that each point may have; for a whole curve, by Rice's formula. */
  private double riskPerPoint(double[] errorsAtProbes) {
    if (type == Coverage.POINTWISE) {
      return 1 - confidence;
    }
    double[] probes = probes();
    double freedom =
        Numbers.sum(
                Numbers.tabulate(
                    PROBES, i -> Numbers.square(errorsAtProbes[i]) / rowVariance(probes[i])))
            * rows.size()
            / PROBES;
    double length = LENGTH_PER_FREEDOM * Math.min(freedom, rows.size());
    return 2
        * Numbers.normalProbability(
            -solve(
                c -> 2 * Numbers.normalProbability(-c) + length / Math.PI * Math.exp(-c * c / 2),
                1 - confidence));
  }

  /** The half-width that holds a normal error with this mean and spread, except with this risk. */
  public static double margin(double bias, double error, double risk) {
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
