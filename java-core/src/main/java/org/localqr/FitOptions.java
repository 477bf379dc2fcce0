package org.localqr;

import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.calibration.CalibratedLadder;
import org.localqr.internal.data.Stored;
import org.localqr.internal.options.Option;
import org.localqr.internal.options.Options;

/** The options of {@link LocalQr#fit}. */
public final class FitOptions extends SharedOptions<FitOptions> {
  final double @Nullable [] weights;
  final @Nullable CalibratedLadder calibration;

  private FitOptions(
      Options given,
      DoubleConsumer listener,
      double @Nullable [] weights,
      @Nullable CalibratedLadder calibration) {
    super(given, listener);
    this.weights = weights;
    this.calibration = calibration;
  }

  /** The median, by the blend. */
  public static FitOptions defaults() {
    return new FitOptions(Options.NONE, fraction -> {}, null, null);
  }

  @Override
  FitOptions create(Options changed, DoubleConsumer changedListener) {
    return new FitOptions(changed, changedListener, weights, calibration);
  }

  /** How the smoothness is chosen. */
  public FitOptions withMethod(Method method) {
    return with(Option.METHOD, method);
  }

  /** One bandwidth, in the units of x. Implies {@link Method#FIXED}. */
  public FitOptions withBandwidth(double bandwidth) {
    return with(Option.BANDWIDTH, bandwidth);
  }

  /** A rule that picks one bandwidth. Implies {@link Method#FIXED}. */
  public FitOptions withBandwidth(BandwidthRule rule) {
    return with(Option.BANDWIDTH, rule);
  }

  /** Fixes the level, bandwidths, degree and kernel. Implies {@link Method#POINTWISE}. */
  public FitOptions withCalibration(Calibration calibration) {
    return new FitOptions(given, listener, weights, Stored.contentsOf(calibration));
  }

  /** A constant noise scale in place of the estimated one; 1 gives the literal paper. */
  public FitOptions withScale(double scale) {
    return with(Option.SCALE, scale);
  }

  /** A case weight for each row. */
  public FitOptions withWeights(double[] weights) {
    return new FitOptions(given, listener, weights.clone(), calibration);
  }

  /**
   * The length after which x repeats, for seasons and angles: one for each predictor, and NaN for
   * none.
   */
  public FitOptions withPeriod(double... period) {
    return with(Option.PERIOD, period);
  }

  /** Whether the curves are sorted at each point so that they never cross; true by default. */
  public FitOptions withNoncrossing(boolean noncrossing) {
    return with(Option.NONCROSSING, noncrossing ? 1 : 0);
  }
}
