package org.localqr;

import java.util.function.DoubleConsumer;
import org.localqr.internal.data.Values;

/**
 * The options that fits and calibrations share. Options are immutable: each method returns a
 * changed copy. Values are checked when they are used.
 *
 * @param <T> the kind of options
 */
public abstract sealed class SharedOptions<T> permits FitOptions, CalibrationOptions {
  final Values request;
  final DoubleConsumer listener;

  SharedOptions(Values request, DoubleConsumer listener) {
    this.request = request;
    this.listener = listener;
  }

  abstract T create(Values changed, DoubleConsumer changedListener);

  final T with(String name, double... numbers) {
    return create(request.copy().put("option." + name, numbers.clone()), listener);
  }

  final T with(String name, Enum<?> choice) {
    return create(request.copy().put("option." + name, choice), listener);
  }

  /** The quantile levels; 0.5 by default. A calibration takes one. */
  public final T withTau(double... levels) {
    return with("tau", levels);
  }

  /** The degree of the local polynomials, 0 to 3. The blend mixes all by default; others use 1. */
  public final T withDegree(int degree) {
    return with("degree", degree);
  }

  /** The kernel; Epanechnikov by default. */
  public final T withKernel(Kernel kernel) {
    return with("kernel", kernel);
  }

  /** The loss; the check loss by default. */
  public final T withLoss(Loss loss) {
    return with("loss", loss);
  }

  /** The seed of every random choice; a constant by default. */
  public final T withSeed(int seed) {
    return with("seed", seed);
  }

  /** The number of threads, which never changes a result; all processors by default. */
  public final T withThreads(int threads) {
    return with("threads", threads);
  }

  /** A listener for the share of the work done. It is called from the working threads. */
  public final T withProgress(DoubleConsumer progress) {
    return create(request, progress);
  }
}
