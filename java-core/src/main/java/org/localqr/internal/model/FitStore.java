package org.localqr.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Fingerprint;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Sized;

/**
 * What has been worked out from one fit's rows: their sorted copy, the pilot, the errors and the
 * distribution. A fit puts its work here. A query finds that work by the {@link Fingerprint} of the
 * rows, and repeats it only if it was lost.
 */
public final class FitStore {
  /** All fits share a quarter of the heap, and at most 512 MiB. */
  private static final Cache<Object, Sized> OF_ALL_FITS =
      new Cache<>(Math.min(Runtime.getRuntime().maxMemory() / 4, 1 << 29), Sized::bytes);

  private record Rows(Fingerprint data, List<Double> domain, long seed) {}

  private record Key(Rows rows, Class<?> type, List<?> settings) {}

  private final Dataset data;
  private final Domain domain;
  private final long seed;
  private volatile @Nullable Rows rows;

  FitStore(Dataset data, Domain domain, long seed) {
    this.data = data;
    this.domain = domain;
    this.seed = seed;
  }

  /**
   * The stored result, or else a new one, which must not refer to a host's memory.
   *
   * @param settings all that it depends on besides the rows
   */
  public <T extends Sized> T get(Class<T> type, List<?> settings, Job job, Supplier<T> compute) {
    return type.cast(OF_ALL_FITS.get(new Key(rows(job), type, settings), compute::get));
  }

  /** Stores what a fit has computed, and returns it. */
  public <T extends Sized> T put(Class<T> type, List<?> settings, Job job, T result) {
    OF_ALL_FITS.offer(new Key(rows(job), type, settings), result);
    return result;
  }

  /** Keeps a fit itself, under the name by which its host will ask for it. */
  public static void hold(String handle, Sized fit) {
    OF_ALL_FITS.put(handle, fit);
  }

  public static <T extends Sized> Optional<T> held(String handle, Class<T> type) {
    return OF_ALL_FITS.find(handle).map(type::cast);
  }

  private Rows rows(Job job) {
    Rows known = rows;
    if (known == null) {
      double[] extent =
          Numbers.joined(domain.lowest(), domain.highest(), domain.periods(), domain.units());
      known =
          new Rows(
              data.fingerprint().get(job.quiet()), Arrays.stream(extent).boxed().toList(), seed);
      rows = known;
    }
    return known;
  }
}
