package org.localqr.internal.run;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** The number of threads that one call may keep busy, its own among them. */
final class ThreadBudget {
  /** To be put to sleep and woken takes about this long, so a shorter wait is spent awake. */
  private static final long SPIN_NANOSECONDS = 100_000;

  final int size;
  private final AtomicInteger idle;

  ThreadBudget(int size) {
    this.size = size;
    idle = new AtomicInteger(size - 1);
  }

  /** Gives the work to another thread too, if one is idle. */
  void offer(Runnable work) {
    int seen = idle.get();
    if (seen > 0 && idle.compareAndSet(seen, seen - 1)) {
      Daemons.run(
          () -> {
            try {
              work.run();
            } finally {
              idle.incrementAndGet();
            }
          });
    }
  }

  /** While this thread sleeps, another may work in its place. */
  void await(CountDownLatch unfinished) {
    long start = System.nanoTime();
    while (unfinished.getCount() > 0 && System.nanoTime() - start < SPIN_NANOSECONDS) {
      Thread.onSpinWait();
    }
    if (unfinished.getCount() > 0) {
      idle.incrementAndGet();
      Job.awaitUninterruptibly(unfinished);
      idle.decrementAndGet();
    }
  }
}
