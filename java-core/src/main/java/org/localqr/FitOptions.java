package org.localqr;

import java.util.function.DoubleConsumer;
import org.localqr.internal.data.Values;

/** The options of {@link LocalQr#fit}. */
public final class FitOptions extends SharedOptions<FitOptions> {
  private FitOptions(Values request, DoubleConsumer listener) {
    super(request, listener);
  }

  /** The median, by the blend. */
  public static FitOptions defaults() {
    return new FitOptions(new Values(), fraction -> {});
  }

  @Override
  FitOptions create(Values changed, DoubleConsumer changedListener) {
    return new FitOptions(changed, changedListener);
  }

  /** How the smoothness is chosen. */
  public FitOptions withMethod(Method method) {
    return with("method", method);
  }

  /** One bandwidth, in the units of x. Implies {@link Method#FIXED}. */
  public FitOptions withBandwidth(double bandwidth) {
    return with("bandwidth", bandwidth);
  }

  /** A rule that picks one bandwidth. Implies {@link Method#FIXED}. */
  public FitOptions withBandwidth(BandwidthRule rule) {
    return with("bandwidth", rule);
  }

  /** Fixes the level, bandwidths, degree and kernel. Implies {@link Method#POINTWISE}. */
  public FitOptions withCalibration(Calibration calibration) {
    return create(request.copy().putAll("calibration.", calibration.state), listener);
  }

  /** A constant noise scale in place of the estimated one; 1 gives the literal paper. */
  public FitOptions withScale(double scale) {
    return with("scale", scale);
  }

  /** A case weight for each row. */
  public FitOptions withWeights(double[] weights) {
    return create(request.copy().put("data.weights", weights.clone()), listener);
  }

  /**
   * The length after which x repeats, for seasons and angles: one for each predictor, and NaN for
   * none.
   */
  public FitOptions withPeriod(double... period) {
    return with("period", period);
  }

  /** Whether the curves are sorted at each point so that they never cross; true by default. */
  public FitOptions withNoncrossing(boolean noncrossing) {
    return with("noncrossing", noncrossing ? 1 : 0);
  }
}
