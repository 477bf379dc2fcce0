package org.localqr.internal.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.localqr.internal.calibration.CriticalValueFinder;
import org.localqr.internal.calibration.CriticalValues;
import org.localqr.internal.calibration.Ladder;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.pointwise.SpaceRung;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;
import org.localqr.internal.window.Polynomial;

/** A ladder with its critical values, as {@code lqr_calibrate} returns it and a fit stores it. */
public record Calibrated(Ladder ladder, Plan plan, CriticalValues criticalValues) {
  private static final List<String> OPTIONS =
      List.of(
          "tau",
          "degree",
          "bandwidths",
          "kernel",
          "alpha",
          "r",
          "noise",
          "samples",
          "at",
          "loss",
          "seed",
          "threads",
          "progress");

  /** Fewer samples would leave the first critical value to one or two false alarms. */
  private static final int LEAST_SAMPLES = 10;

  private static final double LARGEST_R = 10;

  static Calibrated compute(Values data, Values options, Job job) {
    options.allowOnly(OPTIONS);
    Values design = data.copy().put("y", data.column("x"));
    return Frame.count(data, "x") == 1
        ? alongLine(design, options, job)
        : overSurface(design, options, job);
  }

  private static Calibrated overSurface(Values design, Values options, Job job) {
    int predictors = Frame.count(design, "x");
    Plan plan = plan(options, predictors, Polynomial.MOST_TERMS);
    IndexedRows cloud = IndexedRows.of(design, new double[predictors], plan.seed(), job.quiet());
    if (!options.has("bandwidths") && !options.has("at")) {
      return standard(cloud, plan, job);
    }
    Ladder ladder =
        options.has("bandwidths")
            ? new Ladder(Options.bandwidths(options), false)
            : SpaceRung.ladder(cloud, plan);
    double[] at =
        options.has("at")
            ? cloud.frame().inside(options.finite("at", predictors))
            : Numbers.tabulate(
                predictors,
                axis ->
                    Numbers.median(
                        Arrays.stream(cloud.points()).mapToDouble(point -> point[axis]).toArray()));
    SpaceRung first = new SpaceRung(cloud, plan, SpaceRung.fullRank(cloud, plan));
    first.placeWidened(at, ladder.bandwidths()[0], ladder.automatic(), job);
    double[][] offsets =
        Arrays.stream(cloud.points())
            .map(point -> Numbers.tabulate(predictors, axis -> point[axis] - at[axis]))
            .sorted(Comparator.comparingDouble(Numbers::length))
            .toArray(double[][]::new);
    double[] bandwidths =
        Arrays.stream(ladder.bandwidths()).map(h -> Math.max(h, first.bandwidth())).toArray();
    return new Calibrated(
        ladder, plan, CriticalValueFinder.aroundPoint(offsets, bandwidths, plan, job));
  }

  /** With the default ladder. */
  static Calibrated standard(IndexedRows cloud, Plan plan, Job job) {
    Ladder ladder = SpaceRung.ladder(cloud, plan);
    return new Calibrated(
        ladder, plan, CriticalValueFinder.forDefaultLadder(ladder.steps(), plan, job));
  }

  private static Calibrated alongLine(Values design, Values options, Job job) {
    CheckedRows rows = new CheckedRows(design, 0, job.quiet());
    rows.require(Settings.LEAST_ADAPTIVE_ROWS);
    Plan plan = plan(options, 1, rows.distinctUpToFour());
    SortedRows sample = SortedRows.of(rows, plan.seed(), job.quiet());
    if (!options.has("bandwidths") && !options.has("at")) {
      return standard(sample, plan, 0, job);
    }
    Ladder ladder =
        options.has("bandwidths")
            ? new Ladder(Options.bandwidths(options), false)
            : Ladder.geometric(sample.x(), plan.degree(), plan.target(), plan.kernel(), 0);
    double at =
        options.has("at")
            ? options.number(
                "at",
                point -> point >= sample.lowest() && point <= sample.highest(),
                "one number within the range of x, "
                    + Numbers.show(sample.lowest())
                    + " to "
                    + Numbers.show(sample.highest()))
            : Numbers.quantile(sample.x(), 0.5);
    return new Calibrated(ladder, plan, CriticalValueFinder.atPoint(sample, at, ladder, plan, job));
  }

  /** With the default ladder. */
  static Calibrated standard(SortedRows sample, Plan plan, double period, Job job) {
    Ladder ladder =
        Ladder.geometric(sample.x(), plan.degree(), plan.target(), plan.kernel(), period);
    return new Calibrated(
        ladder, plan, CriticalValueFinder.forDefaultLadder(ladder.steps(), plan, job));
  }

  private static Plan plan(Values options, int predictors, int distinct) {
    double[] levels = Options.levels(options);
    if (levels.length > 1) {
      throw options.invalid("tau", "one level for a calibration");
    }
    Target target = new Target(Options.loss(options), levels[0]);
    return new Plan(
        target,
        predictors,
        Options.degree(options, predictors, distinct),
        Options.kernel(options),
        options.positive("alpha", Plan.ALPHA),
        options.has("r")
            ? options.number("r", r -> r > 0 && r <= LARGEST_R, "one number above 0 and at most 10")
            : Plan.R,
        options.choice("noise", Plan.standardNoise(target)),
        (int) options.whole("samples", Plan.SAMPLES, LEAST_SAMPLES, Limits.SAMPLES),
        Options.seed(options));
  }

  public static Calibrated read(Values state) {
    double[] bandwidths = Options.bandwidths(state);
    double[] values = state.finite("critical_values", bandwidths.length - 1);
    if (Arrays.stream(values).anyMatch(value -> value < 0)) {
      throw state.invalid("critical_values", "zero or positive");
    }
    return new Calibrated(
        new Ladder(bandwidths, state.flag("automatic", false)),
        plan(
            state,
            (int) state.whole("predictors", 1, 1, Frame.MOST_PREDICTORS),
            Polynomial.MOST_TERMS),
        new CriticalValues(values, state.finite("risk_bound", 1)[0]));
  }

  Values write() {
    return new Values()
        .put("critical_values", criticalValues.values().clone())
        .put("bandwidths", ladder.bandwidths())
        .put("risk_bound", criticalValues.riskBound())
        .put("automatic", ladder.automatic() ? 1 : 0)
        .put("tau", plan.target().tau())
        .put("loss", plan.target().loss())
        .put("predictors", plan.predictors())
        .put("degree", plan.degree())
        .put("kernel", plan.kernel())
        .put("alpha", plan.alpha())
        .put("r", plan.r())
        .put("noise", plan.noise())
        .put("samples", plan.samples())
        .put("seed", (double) plan.seed());
  }
}
