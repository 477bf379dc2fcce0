package org.localqr;

import java.util.Collection;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;

/**
 * The options that fits and calibrations share. Options are immutable: each method returns a
 * changed copy. Values are checked when they are used.
 *
 * @param <T> the kind of options
 */
public abstract sealed class SharedOptions<T> permits FitOptions, CalibrationOptions {
  final Options given;
  final DoubleConsumer listener;

  SharedOptions(Options given, DoubleConsumer listener) {
    this.given = given;
    this.listener = listener;
  }

  abstract T create(Options changed, DoubleConsumer changedListener);

  final T with(Option<?> option, double... numbers) {
    return create(given.with(option, numbers), listener);
  }

  final T with(Option<?> option, Enum<?> choice) {
    return create(given.with(option, choice), listener);
  }

  /** Does some work with these threads and this listener, and notes what it warns of. */
  final <R> R run(Collection<String> warnings, Function<Job, R> work) {
    Monitor monitor = Monitor.of(listener);
    R result = work.apply(new Job(given.get(Option.THREADS), monitor));
    warnings.addAll(monitor.warnings().values());
    return result;
  }

  /** The quantile levels; 0.5 by default. A calibration takes one. */
  public final T withTau(double... levels) {
    return with(Option.TAU, levels);
  }

  /** The degree of the local polynomials, 0 to 3. The blend mixes all by default; others use 1. */
  public final T withDegree(int degree) {
    return with(Option.DEGREE, degree);
  }

  /** The kernel; Epanechnikov by default. */
  public final T withKernel(Kernel kernel) {
    return with(Option.KERNEL, kernel);
  }

  /** The loss; the check loss by default. */
  public final T withLoss(Loss loss) {
    return with(Option.LOSS, loss);
  }

  /** The seed of every random choice; a constant by default. */
  public final T withSeed(int seed) {
    return with(Option.SEED, seed);
  }

  /** The number of threads, which never changes a result; all processors by default. */
  public final T withThreads(int threads) {
    return with(Option.THREADS, threads);
  }

  /** A listener for the share of the work done. It is called from the working threads. */
  public final T withProgress(DoubleConsumer progress) {
    return create(given, progress);
  }
}
