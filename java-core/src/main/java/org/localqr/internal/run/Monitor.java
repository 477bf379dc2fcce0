package org.localqr.internal.run;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** What a running call and the host that waits for it tell each other. */
public class Monitor implements DoubleConsumer {
  private final DoubleConsumer listener;
  private final Map<String, String> warnings = new LinkedHashMap<>();
  private volatile boolean cancelled;
  private volatile double progress;

  public Monitor() {
    this(fraction -> {});
  }

  public Monitor(DoubleConsumer listener) {
    this.listener = listener;
  }

  /** A monitor that is given as the listener of an inner call watches that call too. */
  public static Monitor of(DoubleConsumer listener) {
    return listener instanceof Monitor outer ? outer : new Monitor(listener);
  }

  public void cancel() {
    cancelled = true;
  }

  boolean isCancelled() {
    return cancelled;
  }

  /** The share of the work that is done, which never falls. */
  public double progress() {
    return progress;
  }

  /** Receives the share of the work that is done. */
  @Override
  public void accept(double fraction) {
    if (fraction > progress) {
      synchronized (this) {
        if (fraction > progress) {
          progress = fraction;
          listener.accept(fraction);
        }
      }
    }
  }

  /** Records a warning, once for each kind. */
  synchronized void warn(String kind, String message) {
    warnings.putIfAbsent(kind, message);
  }

  /** The message of each kind of warning, in the order they arose. */
  public synchronized Map<String, String> warnings() {
    return new LinkedHashMap<>(warnings);
  }

  /** A view that puts a prefix before its warnings, or without one drops them. */
  Monitor prefixing(@Nullable String prefix) {
    Monitor outer = this;
    return new Monitor() {
      @Override
      boolean isCancelled() {
        return outer.isCancelled();
      }

      @Override
      public void accept(double fraction) {
        outer.accept(fraction);
      }

      @Override
      synchronized void warn(String kind, String message) {
        if (prefix != null) {
          outer.warn(kind, prefix + message);
        }
      }
    };
  }
}
