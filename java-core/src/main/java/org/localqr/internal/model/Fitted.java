package org.localqr.internal.model;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.pointwise.GivenBandwidth;
import org.localqr.internal.pointwise.LocalEstimator;
import org.localqr.internal.pointwise.LocalProblem;
import org.localqr.internal.pointwise.PointwiseSelection;
import org.localqr.internal.pointwise.Sweep;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.Polynomial;

/** A fit, read back from its state: evaluates one level at a time, inside the range of the data. */
final class Fitted {
  final Settings settings;
  final Data data;
  final double lowest;
  final double highest;
  private final Values state;

  Fitted(Values state, Values columns, Job job) {
    this.state = state;
    settings = Settings.read(state, 1, Polynomial.MOST_TERMS);
    data = new Data(columns, settings.period(), settings.seed(), job);
    double[] range = state.finite("range", 2);
    lowest = range[0];
    highest = range[1];
  }

  static String calibrationPrefix(int level) {
    return "calibration" + (level + 1) + ".";
  }

  int levels() {
    return settings.levels().length;
  }

  /** Whether the curves are stored, rather than solved afresh at each point. */
  boolean isStored() {
    return settings.method() == Strategy.BLEND;
  }

  /** Whether the fit rests on the paper's selection with a calibration. */
  boolean isCalibrated() {
    return state.has(calibrationPrefix(0) + "critical_values");
  }

  Curve curve(int level) {
    return storedCurve(state, "knots", "curves", level, settings);
  }

  /** Reads one level of values that are stored level after level, or once for all levels. */
  private static Curve storedCurve(
      Values state, String knotsName, String name, int level, Settings settings) {
    int size = state.column(knotsName).size();
    double[] knots = state.finite(knotsName, Math.max(size, 1));
    if (IntStream.range(1, size).anyMatch(i -> knots[i] < knots[i - 1])) {
      throw state.invalid(knotsName, "ascending");
    }
    return new Curve(knots, settings.ofLevel(state, name, size, level), settings.period());
  }

  LocalProblem problem(int level) {
    return problem(settings, data, level);
  }

  static LocalProblem problem(Settings settings, Data data, int level) {
    return new LocalProblem(
        data.unrolled(),
        settings.target(level),
        settings.degree(),
        settings.kernel(),
        settings.period());
  }

  /** The exact local fits of a level. For a calibrated blend, those that it averages. */
  Supplier<LocalEstimator> estimators(int level, Job job) {
    if (settings.method() == Strategy.POINTWISE || settings.method() == Strategy.BLEND) {
      return selections(state, settings, data, level, job);
    }
    LocalProblem problem = problem(level);
    DoubleUnaryOperator bandwidth = storedBandwidth(level);
    boolean automatic =
        settings.method() == Strategy.SMOOTHED
            && Calibrated.read(state.under(calibrationPrefix(level))).ladder().automatic();
    return () -> new GivenBandwidth(problem, bandwidth, automatic, job);
  }

  private DoubleUnaryOperator storedBandwidth(int level) {
    if (settings.method() == Strategy.FIXED) {
      double bandwidth = state.finite("bandwidth", levels())[level];
      return x -> bandwidth;
    }
    return storedCurve(state, "knots", "local_bandwidths", level, settings)::value;
  }

  static Supplier<LocalEstimator> selections(
      Values state, Settings settings, Data data, int level, Job job) {
    Calibrated calibration = Calibrated.read(state.under(calibrationPrefix(level)));
    LocalProblem problem = problem(settings, data, level);
    double given = state.positive("scale", 0);
    DoubleUnaryOperator scale =
        given > 0
            ? x -> given
            : storedCurve(state, "scale_knots", "scales", level, settings)::value;
    double weightUnit = data.sorted().weightUnit();
    return () ->
        new PointwiseSelection(
            problem,
            calibration.ladder(),
            calibration.criticalValues().values(),
            x -> scale.applyAsDouble(x) / weightUnit,
            job);
  }

  /** The point of the data's range, or of the period, whose fit answers for x. */
  double inside(double x) {
    return settings.period() > 0
        ? Period.wrap(x, settings.period())
        : Numbers.clamp(x, lowest, highest);
  }

  /** The bandwidth of a level at ascending points inside the range. */
  double[] bandwidths(int level, double[] points, Job job) {
    if (isStored()) {
      return Arrays.stream(points).map(storedBandwidth(level)).toArray();
    }
    double[] bandwidths = new double[points.length];
    Sweep.over(
        points, estimators(level, job), job, (i, fit, bandwidth) -> bandwidths[i] = bandwidth);
    return bandwidths;
  }

  /** Reads every part of the state, so that a damaged one fails here and not later. */
  void verify(Job job) {
    if (data.observations().used() != state.whole("rows", 0, 1, Limits.ROWS)) {
      throw state.invalid("rows", "the number of usable rows in the data");
    }
    for (int level = 0; level < levels(); level++) {
      if (isStored()) {
        curve(level);
      }
      if (!(bandwidths(level, new double[] {inside(lowest)}, job)[0] > 0)) {
        throw new Refusal("the bandwidths must be positive");
      }
    }
  }
}
