package org.localqr.internal.model;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.localqr.BandwidthRule;
import org.localqr.Method;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.calibration.Plan;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Observations;
import org.localqr.internal.data.Sample;
import org.localqr.internal.data.Values;
import org.localqr.internal.pointwise.LocalEstimator;
import org.localqr.internal.pointwise.SelectionAverages;
import org.localqr.internal.rules.CaiXu;
import org.localqr.internal.rules.PlugIn;
import org.localqr.internal.rules.YuJones;
import org.localqr.internal.run.Job;

/** Turns data and options into the state of a fit: all that is learned before any prediction. */
final class Trainer {
  /** With fewer rows than this expected beyond an outer level, the curve just traces extremes. */
  private static final double FEW_TAIL_ROWS = 3;

  private static final double OUTER_TAIL = 0.25;

  /** Pointwise selections are averaged over about this many points. */
  private static final int ANCHORS = 400;

  private final Values options;
  private final Data data;
  private final Settings settings;
  private final Values state;

  private Trainer(Values columns, Values options, Job job) {
    this.options = options;
    data = new Data(columns, options.positive("period", 0), Options.seed(options), job);
    Observations rows = data.observations();
    boolean givenBandwidth = options.has("bandwidth") && !options.isText("bandwidth");
    rows.require(givenBandwidth ? 1 : Settings.LEAST_ADAPTIVE_ROWS);
    if (rows.distinctUpToFour() == 1 && !givenBandwidth) {
      // With one x there is no smoothness to choose.
      options.put("method", Method.FIXED).put("bandwidth", 1);
    }
    settings = Settings.read(options, rows.distinctUpToFour());
    state =
        settings
            .write()
            .put("rows", rows.used())
            .put("dropped", rows.missing())
            .put("range", rows.lowest(), rows.highest());
  }

  static Values train(Values columns, Values given, @Nullable Calibrated calibration, Job job) {
    Trainer trainer = new Trainer(columns, Settings.implied(given, calibration), job);
    trainer.warnOfThinTails(job);
    Method method = trainer.settings.method();
    if (method == Method.FIXED) {
      trainer.chooseBandwidths(job);
    } else if (method == Method.BLEND && calibration == null && !given.has("scale")) {
      trainer.blend(job);
    } else {
      trainer.calibrate(calibration, job.part(0, 0.6));
      if (method != Method.POINTWISE) {
        trainer.averageSelections(job.part(0.6, 1));
      }
    }
    return trainer.state;
  }

  private void warnOfThinTails(Job job) {
    int rows = data.observations().used();
    for (double tau : settings.levels()) {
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

  private void chooseBandwidths(Job job) {
    int levels = settings.levels().length;
    IntToDoubleFunction bandwidth;
    if (options.isText("bandwidth")) {
      BandwidthRule rule = options.choice("bandwidth", BandwidthRule.YU_JONES);
      state.put("rule", rule);
      double ofMean = rule == BandwidthRule.YU_JONES ? PlugIn.bandwidth(data.sorted()) : Double.NaN;
      bandwidth =
          rule == BandwidthRule.YU_JONES
              ? level -> YuJones.bandwidth(ofMean, settings.target(level), settings.kernel())
              : level ->
                  CaiXu.bandwidth(
                      Fitted.problem(settings, data, level),
                      data.sorted(),
                      job.share(level, levels));
    } else {
      double given =
          options.number(
              "bandwidth",
              Values::isModeratePositive,
              "one positive number, \"yu-jones\" or \"cai-xu\"");
      bandwidth = level -> given;
    }
    state.put("bandwidth", Numbers.tabulate(levels, bandwidth));
  }

  private void blend(Job job) {
    int levels = settings.levels().length;
    Blend blend =
        new Blend(data.unrolled(), settings.degrees(), settings.kernel(), job.part(0, 0.6));
    state.put("knots", blend.knots()).put("local_bandwidths", blend.bandwidths(job.quiet()));
    putByLevel(
        "curves",
        level ->
            blend.estimate(settings.target(level), job.part(0.6, 1).share(level, levels)).values());
  }

  private void calibrate(@Nullable Calibrated given, Job job) {
    int levels = settings.levels().length;
    for (int level = 0; level < levels; level++) {
      Plan plan =
          Plan.standard(
              settings.target(level), settings.degree(), settings.kernel(), settings.seed());
      Calibrated calibration =
          given != null
              ? given
              : Calibrated.standard(
                  data.sorted(), plan, settings.period(), job.share(level, levels));
      state.putAll(Fitted.calibrationPrefix(level), calibration.write());
    }
    if (options.has("scale")) {
      state.put("scale", options.positive("scale", 1));
    } else {
      Blend pilot = Blend.forNoiseScale(data.unrolled(), job.quiet());
      state.put("scale_knots", pilot.knots());
      putByLevel("scales", level -> pilot.noiseScale(settings.target(level)));
    }
  }

  private void averageSelections(Job job) {
    Sample rows = data.unrolled();
    int levels = settings.levels().length;
    double[] even = Numbers.grid(rows.lowest(), rows.highest(), ANCHORS / 2);
    double[] dense =
        Numbers.tabulate(
            ANCHORS / 2, i -> rows.x()[(int) ((i + 0.5) * rows.size() / (ANCHORS / 2.0))]);
    double[] anchors =
        Numbers.thinned(
            Numbers.sorted(
                DoubleStream.concat(Arrays.stream(even), Arrays.stream(dense)).toArray()),
            1e-7 * rows.range());
    IntFunction<Supplier<LocalEstimator>> selections =
        level -> Fitted.selections(state, settings, data, level, job);
    state.put("knots", anchors);
    putByLevel(
        "local_bandwidths",
        level ->
            SelectionAverages.bandwidths(
                anchors, selections.apply(level), settings.kernel(), job.share(level, levels)));
    if (settings.method() == Method.BLEND) {
      putByLevel(
          "curves",
          level ->
              SelectionAverages.polynomials(
                  anchors, selections.apply(level), settings.kernel(), job.quiet()));
    }
  }

  private void putByLevel(String name, IntFunction<double[]> values) {
    DoubleStream.Builder all = DoubleStream.builder();
    for (int level = 0; level < settings.levels().length; level++) {
      Arrays.stream(values.apply(level)).forEach(all);
    }
    state.put(name, all.build().toArray());
  }
}
