package org.localqr.internal.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JobTest {
  private final AtomicInteger busy = new AtomicInteger();
  private final AtomicInteger mostBusy = new AtomicInteger();

  private void work() {
    mostBusy.accumulateAndGet(busy.incrementAndGet(), Math::max);
    LockSupport.parkNanos(200_000);
    busy.decrementAndGet();
  }

  @Test
  void tasksWithinTasksGetTheThreadsThatFallIdle() {
    new Job(2, new Monitor())
        .map(
            2,
            (task, share) -> {
              share.forEach(
                  task * 100_000,
                  inner -> {
                    if (mostBusy.get() < 2) {
                      work();
                    }
                  });
              return task;
            });
    assertEquals(2, mostBusy.get());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void resultsKeepTheirOrderAndOneThreadStaysOne(int threads) {
    Set<Thread> used = ConcurrentHashMap.newKeySet();
    List<List<Integer>> results =
        new Job(threads, new Monitor())
            .map(
                2,
                (outer, share) ->
                    share.map(
                        3,
                        (inner, unused) -> {
                          used.add(Thread.currentThread());
                          work();
                          return 10 * outer + inner;
                        }));
    assertEquals(List.of(List.of(0, 1, 2), List.of(10, 11, 12)), results);
    assertTrue(threads > 1 || used.equals(Set.of(Thread.currentThread())));
  }

  @Test
  void aFailureWithinATaskIsThrownOnceAllWorkHasStopped() {
    Job job = new Job(4, new Monitor());
    assertThrows(
        ArithmeticException.class,
        () ->
            job.forEach(
                4,
                outer ->
                    job.forEach(
                        20,
                        inner -> {
                          work();
                          if (outer == 1 && inner == 5) {
                            throw new ArithmeticException();
                          }
                        })));
    assertEquals(0, busy.get());
  }
}
