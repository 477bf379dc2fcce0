package org.localqr.internal.run;

import java.lang.ref.SoftReference;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/**
 * Results that are dear to compute and can be computed again. The least recently used go once the
 * capacity is full, and the garbage collector may take any of them.
 */
public final class Cache<K, V> {
  /** No entry counts for less than this share of the capacity, which bounds their number. */
  private static final int MOST_ENTRIES = 256;

  private final long capacity;
  private final ToLongFunction<V> sizeOf;
  private final Map<K, Slot> slots = new LinkedHashMap<>(16, 0.75f, true);

  public Cache(long capacity, ToLongFunction<V> sizeOf) {
    this.capacity = capacity;
    this.sizeOf = sizeOf;
  }

  /** A cache of at most a sixteenth of the heap, and at most 256 MiB. */
  public static <K, V> Cache<K, V> ofBytes(ToLongFunction<V> bytes) {
    return new Cache<>(Math.min(Runtime.getRuntime().maxMemory() / 16, 1 << 28), bytes);
  }

  /** Threads that want the same result wait for the first of them to compute it. */
  public V get(K key, Supplier<V> compute) {
    Slot slot;
    synchronized (this) {
      slot = slots.computeIfAbsent(key, absent -> new Slot());
    }
    try {
      return slot.get(compute);
    } finally {
      trim();
    }
  }

  private synchronized void trim() {
    slots.values().removeIf(slot -> slot.size > capacity);
    long total = slots.values().stream().mapToLong(slot -> slot.size).sum();
    for (Iterator<Slot> oldest = slots.values().iterator();
        total > capacity && oldest.hasNext(); ) {
      total -= oldest.next().size;
      oldest.remove();
    }
  }

  private final class Slot {
    private SoftReference<V> kept = new SoftReference<>(null);
    private volatile long size = Math.max(1, capacity / MOST_ENTRIES);

    synchronized V get(Supplier<V> compute) {
      V value = kept.get();
      if (value == null) {
        value = compute.get();
        kept = new SoftReference<>(value);
        size = Math.max(size, sizeOf.applyAsLong(value));
      }
      return value;
    }
  }
}
