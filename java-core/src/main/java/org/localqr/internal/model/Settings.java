package org.localqr.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.rules.Rule;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Objective;
import org.localqr.internal.solver.Target;
import org.localqr.internal.window.KernelShape;

/**
 * The options of a fit, checked and with their defaults filled in.
 *
 * @param degree {@link #EVERY_DEGREE} for a blend of all
 * @param periods one for each predictor, and 0 for none
 */
public record Settings(
    double[] levels,
    Strategy method,
    Objective loss,
    int degree,
    KernelShape kernel,
    double[] periods,
    boolean noncrossing,
    long seed) {

  static final int EVERY_DEGREE = -1;

  /** Noise cannot be told from slope with fewer rows. */
  static final int LEAST_ADAPTIVE_ROWS = 3;

  /** With fewer rows than this expected beyond an outer level, the curve just traces extremes. */
  private static final double FEW_TAIL_ROWS = 3;

  private static final double OUTER_TAIL = 0.25;

  private static final List<String> OPTIONS =
      List.of(
          "tau",
          "method",
          "degree",
          "bandwidth",
          "kernel",
          "calibration",
          "scale",
          "weights",
          "period",
          "by",
          "noncrossing",
          "loss",
          "seed",
          "threads",
          "progress");

  /** Adds to the user's options what they and the calibration imply, and rejects contradictions. */
  static Values implied(Values given, int predictors, @Nullable Calibrated calibration) {
    if (calibration != null && calibration.plan().predictors() != predictors) {
      throw new Refusal(
          "the calibration is for "
              + calibration.plan().predictors()
              + " predictors, but x has "
              + predictors);
    }
    given.allowOnly(OPTIONS);
    Values options = given.copy();
    boolean hasBandwidth = options.has("bandwidth");
    Strategy method =
        options.choice(
            "method",
            hasBandwidth
                ? Strategy.FIXED
                : calibration != null ? Strategy.POINTWISE : Strategy.BLEND);
    options.put("method", method);
    if (hasBandwidth && method != Strategy.FIXED) {
      throw options.invalid("method", "\"fixed\" or left out when a bandwidth is given");
    }
    if (method == Strategy.FIXED && (calibration != null || options.has("scale"))) {
      throw new Refusal(
          "a fixed bandwidth is not tested, so it takes no "
              + (calibration != null ? "calibration" : "scale")
              + "; leave one of them out");
    }
    if (method == Strategy.FIXED && !hasBandwidth) {
      options.put("bandwidth", Rule.YU_JONES);
    }
    if (calibration != null) {
      Values fixed = calibration.write();
      for (String name : List.of("tau", "degree", "kernel", "loss")) {
        if (options.has(name) && !options.describe(name).equals(fixed.describe(name))) {
          throw options.invalid(name, fixed.describe(name) + " as in the calibration, or left out");
        }
        if (fixed.isText(name)) {
          options.put(name, fixed.text(name));
        } else {
          options.put(name, fixed.column(name));
        }
      }
    }
    return options;
  }

  /** Reads options, or the state of a fit, which holds them under the same names. */
  static Settings read(Values options, int predictors, int distinct) {
    Strategy method = options.choice("method", Strategy.BLEND);
    boolean everyDegree =
        method == Strategy.BLEND && !options.has("degree") && !options.has("scale");
    return new Settings(
        Options.levels(options),
        method,
        Options.loss(options),
        everyDegree ? EVERY_DEGREE : Options.degree(options, predictors, distinct),
        Options.kernel(options),
        periods(options, predictors),
        options.flag("noncrossing", true),
        Options.seed(options));
  }

  Values write() {
    Values state =
        new Values()
            .put("tau", levels)
            .put("method", method)
            .put("loss", loss)
            .put("kernel", kernel)
            .put("noncrossing", noncrossing ? 1 : 0)
            .put("seed", (double) seed);
    if (degree != EVERY_DEGREE) {
      state.put("degree", degree);
    }
    return Numbers.sum(periods) > 0 ? state.put("period", periods) : state;
  }

  Target target(int level) {
    return new Target(loss, levels[level]);
  }

  int[] degrees() {
    return degree == EVERY_DEGREE
        ? IntStream.rangeClosed(0, Options.highestDegree(periods.length)).toArray()
        : new int[] {degree};
  }

  /** The period of a single predictor, or 0. */
  double period() {
    return periods[0];
  }

  Plan plan(int level) {
    return Plan.standard(target(level), periods.length, degree, kernel, seed);
  }

  static double[] periods(Values options, int predictors) {
    if (predictors == 1 || !options.has("period")) {
      return Numbers.tabulate(predictors, axis -> options.positive("period", 0));
    }
    double[] periods =
        Arrays.stream(options.numbers("period"))
            .map(period -> Double.isNaN(period) ? 0 : period)
            .toArray();
    if (periods.length != predictors
        || !Arrays.stream(periods)
            .allMatch(period -> period == 0 || Values.isModeratePositive(period))) {
      throw options.invalid(
          "period", predictors + " numbers, one for each predictor: positive, or missing for none");
    }
    return periods;
  }

  void warnOfThinTails(int rows, Job job) {
    for (double tau : levels) {
      double tail = Numbers.tail(tau);
      if (tail < OUTER_TAIL && rows * tail < FEW_TAIL_ROWS - 1e-9) {
        job.warn(
            "tail",
            "the tail has too few points for tau = "
                + Numbers.show(tau)
                + ": of "
                + rows
                + " rows, about "
                + Numbers.show(Math.round(100 * rows * tail) / 100.0)
                + " lie beyond it, so the curve is unreliable");
      }
    }
  }

  /** Stores the values of all levels, one after the other. */
  void putByLevel(Values state, String name, IntFunction<double[]> values) {
    state.put(
        name,
        Numbers.joined(
            IntStream.range(0, levels.length).mapToObj(values).toArray(double[][]::new)));
  }

  /** Reads one level of those, or values that all levels share. */
  double[] ofLevel(Values state, String name, int size, int level) {
    boolean shared = state.column(name).size() == size;
    double[] all = state.finite(name, shared ? size : (long) size * levels.length);
    return shared ? all : Arrays.copyOfRange(all, level * size, (level + 1) * size);
  }
}
