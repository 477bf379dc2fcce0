package org.localqr.internal.model;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.data.Refusal;
import org.localqr.internal.data.Values;
import org.localqr.internal.geometry.Frame;
import org.localqr.internal.geometry.IndexedRows;
import org.localqr.internal.options.Strategy;
import org.localqr.internal.run.Job;
import org.localqr.internal.window.KernelShape;
import org.localqr.internal.window.Polynomial;
import org.localqr.internal.window.Quadratics;

/** Turns data with several predictors into the state of a fit. */
final class SurfaceTrainer {
  private SurfaceTrainer() {}

  static Values train(Values data, Values given, @Nullable Calibrated calibration, Job job) {
    int predictors = Frame.count(data, "x");
    Values options = Settings.implied(given, predictors, calibration);
    Settings settings = Settings.read(options, predictors, Polynomial.MOST_TERMS);
    Strategy method = settings.method();
    if (method == Strategy.SMOOTHED
        || options.isText("bandwidth")
        || (method == Strategy.BLEND && (calibration != null || options.has("scale")))) {
      throw new Refusal(
          "with several predictors, use the plain \"blend\", \"pointwise\", or a number as the bandwidth;"
              + " \"smoothed\", the bandwidth rules and a calibrated blend are for one predictor");
    }
    IndexedRows cloud = IndexedRows.of(data, settings.periods(), settings.seed(), job.quiet());
    settings.warnOfThinTails(cloud.used(), job);
    Frame frame = cloud.frame();
    Values state =
        settings
            .write()
            .put("rows", cloud.used())
            .put("dropped", cloud.missing())
            .put("range", Numbers.joined(frame.lowest(), frame.highest()))
            .put("units", frame.units());
    int levels = settings.levels().length;
    if (method == Strategy.FIXED) {
      double bandwidth = options.positive("bandwidth", 1);
      state.put("bandwidth", Numbers.tabulate(levels, level -> bandwidth));
    } else if (method == Strategy.BLEND) {
      Blend blend = Blend.of(cloud, settings.degrees(), settings.kernel(), job.part(0, 0.7));
      state.put("knots", blend.knots()).put("local_bandwidths", blend.bandwidths(job.quiet()));
      settings.putByLevel(
          state,
          "curves",
          level ->
              blend
                  .estimate(settings.target(level), job.part(0.7, 1).share(level, levels))
                  .values());
    } else {
      for (int level = 0; level < levels; level++) {
        Calibrated ofLevel =
            calibration != null
                ? calibration
                : Calibrated.standard(cloud, settings.plan(level), job.share(level, levels));
        state.putAll(Fitted.calibrationPrefix(level), ofLevel.write());
      }
      if (options.has("scale")) {
        return state.put("scale", options.positive("scale", 1));
      }
      Blend pilot =
          Blend.of(
              cloud, new int[] {Quadratics.HIGHEST_DEGREE}, KernelShape.EPANECHNIKOV, job.quiet());
      state.put("knots", pilot.knots());
      settings.putByLevel(state, "scales", level -> pilot.noiseScale(settings.target(level)));
    }
    return state;
  }
}
