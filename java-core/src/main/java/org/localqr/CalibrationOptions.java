package org.localqr;

import java.util.function.DoubleConsumer;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;

/** The options of {@link LocalQr#calibrate}. */
public final class CalibrationOptions extends SharedOptions<CalibrationOptions> {
  private CalibrationOptions(Options given, DoubleConsumer listener) {
    super(given, listener);
  }

  /** The paper's settings, for the local linear median. */
  public static CalibrationOptions defaults() {
    return new CalibrationOptions(Options.NONE, fraction -> {});
  }

  @Override
  CalibrationOptions create(Options changed, DoubleConsumer changedListener) {
    return new CalibrationOptions(changed, changedListener);
  }

  /** The increasing bandwidths to try, in the units of x; a geometric ladder by default. */
  public CalibrationOptions withBandwidths(double... bandwidths) {
    return with(Option.BANDWIDTHS, bandwidths);
  }

  /** The share of the risk bound that false alarms may cost; 0.25 by default. */
  public CalibrationOptions withAlpha(double alpha) {
    return with(Option.ALPHA, alpha);
  }

  /** The power of the loss in the risk; 0.5 by default. */
  public CalibrationOptions withR(double r) {
    return with(Option.R, r);
  }

  /** The simulated noise; asymmetric Laplace by default. */
  public CalibrationOptions withNoise(Noise noise) {
    return with(Option.NOISE, noise);
  }

  /** The number of simulated samples; 10,000 by default. */
  public CalibrationOptions withSamples(int samples) {
    return with(Option.SAMPLES, samples);
  }

  /** The point whose windows are simulated; the middle of the design by default. */
  public CalibrationOptions withAt(double... at) {
    return with(Option.AT, at);
  }
}
