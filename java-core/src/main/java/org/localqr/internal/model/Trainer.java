package org.localqr.internal.model;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Values;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.pointwise.LocalEstimator;
import org.localqr.internal.pointwise.SelectionAverages;
import org.localqr.internal.rules.CaiXu;
import org.localqr.internal.rules.PlugIn;
import org.localqr.internal.rules.Rule;
import org.localqr.internal.rules.YuJones;
import org.localqr.internal.run.Job;

/** Turns data and options into the state of a fit: all that is learned before any prediction. */
final class Trainer {

  /** Pointwise selections are averaged over about this many points. */
  private static final int ANCHORS = 400;

  private final Values options;
  private final Data data;
  private final Settings settings;
  private final Values state;

  private Trainer(Values columns, Values options, Job job) {
    this.options = options;
    data = new Data(columns, options.positive("period", 0), Options.seed(options), job);
    CheckedRows rows = data.observations();
    boolean givenBandwidth = options.has("bandwidth") && !options.isText("bandwidth");
    rows.require(givenBandwidth ? 1 : Settings.LEAST_ADAPTIVE_ROWS);
    if (rows.distinctUpToFour() == 1 && !givenBandwidth) {
      // With one x there is no smoothness to choose.
      options.put("method", Strategy.FIXED).put("bandwidth", 1);
    }
    settings = Settings.read(options, 1, rows.distinctUpToFour());
    state =
        settings
            .write()
            .put("rows", rows.used())
            .put("dropped", rows.missing())
            .put("range", rows.lowest(), rows.highest());
  }

  static Values train(Values columns, Values given, @Nullable Calibrated calibration, Job job) {
    Trainer trainer = new Trainer(columns, Settings.implied(given, 1, calibration), job);
    trainer.settings.warnOfThinTails(trainer.data.observations().used(), job);
    Strategy method = trainer.settings.method();
    if (method == Strategy.FIXED) {
      trainer.chooseBandwidths(job);
    } else if (method == Strategy.BLEND && calibration == null && !given.has("scale")) {
      trainer.blend(job);
    } else {
      trainer.calibrate(calibration, job.part(0, 0.6));
      if (method != Strategy.POINTWISE) {
        trainer.averageSelections(job.part(0.6, 1));
      }
    }
    return trainer.state;
  }

  private void chooseBandwidths(Job job) {
    int levels = settings.levels().length;
    IntToDoubleFunction bandwidth;
    if (options.isText("bandwidth")) {
      Rule rule = options.choice("bandwidth", Rule.YU_JONES);
      state.put("rule", rule);
      double ofMean = rule == Rule.YU_JONES ? PlugIn.bandwidth(data.sorted()) : Double.NaN;
      bandwidth =
          rule == Rule.YU_JONES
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
        Blend.of(
            data.unrolled(),
            data.isPeriodic(),
            settings.degrees(),
            settings.kernel(),
            job.part(0, 0.6));
    state.put("knots", blend.knots()).put("local_bandwidths", blend.bandwidths(job.quiet()));
    settings.putByLevel(
        state,
        "curves",
        level ->
            blend.estimate(settings.target(level), job.part(0.6, 1).share(level, levels)).values());
  }

  private void calibrate(@Nullable Calibrated given, Job job) {
    int levels = settings.levels().length;
    for (int level = 0; level < levels; level++) {
      Calibrated calibration =
          given != null
              ? given
              : Calibrated.standard(
                  data.sorted(), settings.plan(level), settings.period(), job.share(level, levels));
      state.putAll(Fitted.calibrationPrefix(level), calibration.write());
    }
    if (options.has("scale")) {
      state.put("scale", options.positive("scale", 1));
    } else {
      Blend pilot = Blend.forNoiseScale(data.unrolled(), data.isPeriodic(), job.quiet());
      state.put("scale_knots", pilot.knots());
      settings.putByLevel(state, "scales", level -> pilot.noiseScale(settings.target(level)));
    }
  }

  private void averageSelections(Job job) {
    SortedRows rows = data.unrolled();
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
    settings.putByLevel(
        state,
        "local_bandwidths",
        level ->
            SelectionAverages.bandwidths(
                anchors, selections.apply(level), settings.kernel(), job.share(level, levels)));
    if (settings.method() == Strategy.BLEND) {
      settings.putByLevel(
          state,
          "curves",
          level ->
              SelectionAverages.polynomials(
                  anchors, selections.apply(level), settings.kernel(), job.quiet()));
    }
  }
}
