package org.localqr.internal.run;

import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A value that is computed when it is first needed. A computation that fails is tried again. */
public final class Once<T> {
  private final Function<Job, T> compute;
  private volatile @Nullable T value;

  public Once(Function<Job, T> compute) {
    this.compute = compute;
  }

  /** Threads that meet here may each compute it, so the results must be equal. */
  public T get(Job job) {
    T known = value;
    if (known == null) {
      known = compute.apply(job);
      value = known;
    }
    return known;
  }

  public T get() {
    T known = value;
    return known == null ? get(Job.serial()) : known;
  }

  public Optional<T> ifKnown() {
    return Optional.ofNullable(value);
  }
}
