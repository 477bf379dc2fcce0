package org.localqr.internal.run;

import java.lang.ref.SoftReference;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/**
 * Results that are dear to compute and can be computed again. The least recently used go once the
 * capacity is full, and the garbage collector may take any of them.
 */
public final class Cache<K, V> {
  /** No entry counts for less than this share of the capacity, which bounds their number. */
  private static final int MOST_ENTRIES = 256;

  /**
   * Results that were offered and never asked for. A loop of fits would otherwise fill the heap.
   */
  private static final int MOST_UNREAD = 16;

  private final long capacity;
  private final ToLongFunction<V> sizeOf;
  private final Map<K, Slot> slots = new LinkedHashMap<>(16, 0.75f, true);

  public Cache(long capacity, ToLongFunction<V> sizeOf) {
    this.capacity = capacity;
    this.sizeOf = sizeOf;
  }

  /** Threads that want the same result wait for the first of them to compute it. */
  public V get(K key, Supplier<V> compute) {
    Slot slot;
    synchronized (this) {
      slot = slots.computeIfAbsent(key, absent -> new Slot());
    }
    try {
      slot.isUnread = false;
      return slot.get(compute);
    } finally {
      trim();
    }
  }

  /** Keeps a result that nobody has asked for yet, unless its key is taken. */
  public synchronized void offer(K key, V value) {
    if (!slots.containsKey(key)) {
      Slot slot = new Slot();
      slot.get(() -> value);
      slot.isUnread = true;
      slots.put(key, slot);
      List<Slot> unread = slots.values().stream().filter(other -> other.isUnread).toList();
      if (unread.size() > MOST_UNREAD) {
        slots.values().remove(unread.get(0));
      }
      trim();
    }
  }

  /** Keeps a result in the place of any other of its key. */
  public synchronized void put(K key, V value) {
    Slot slot = new Slot();
    slot.get(() -> value);
    slots.put(key, slot);
    trim();
  }

  /** Never waits for a computation. */
  public synchronized Optional<V> find(K key) {
    return Optional.ofNullable(slots.get(key)).map(slot -> slot.kept.get());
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
    private volatile SoftReference<V> kept = new SoftReference<>(null);
    private volatile boolean isUnread;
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
