package org.localqr.internal.run;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The threads, progress and cancellation of one call. */
public final class Job {
  /** Rows per task in a pass over the data. Fixed, so that sums do not depend on the threads. */
  public static final int ROWS_PER_TASK = 8192;

  /** Work on the half-open range from {@code from} to {@code to}. */
  public interface RangeTask {
    void run(int from, int to);
  }

  private final ThreadBudget budget;
  private final Monitor monitor;
  private final double progressFrom;
  private final double progressTo;

  public Job(int threads, Monitor monitor) {
    this(new ThreadBudget(threads), monitor, 0, 1);
  }

  private Job(ThreadBudget budget, Monitor monitor, double progressFrom, double progressTo) {
    this.budget = budget;
    this.monitor = monitor;
    this.progressFrom = progressFrom;
    this.progressTo = progressTo;
  }

  /** A job on the calling thread alone, which nobody watches. */
  public static Job serial() {
    return new Job(1, new Monitor());
  }

  /** The stretch of this job's progress between two fractions of it. */
  public Job part(double from, double to) {
    double span = progressTo - progressFrom;
    return new Job(budget, monitor, progressFrom + from * span, progressFrom + to * span);
  }

  /** Part {@code index} of {@code count} equal parts. */
  public Job share(int index, int count) {
    return part((double) index / count, (index + 1.0) / count);
  }

  /** This job, for a step too short to report progress. */
  public Job quiet() {
    return part(0, 0);
  }

  /** This job, for a step whose warnings would be about nothing that the user asked for. */
  public Job muted() {
    return new Job(budget, monitor.prefixing(null), progressFrom, progressFrom);
  }

  /**
   * Runs a task for each group, whose warnings say so: side by side if there are enough groups, and
   * else one by one on all threads.
   */
  public <T> List<T> mapGroups(int count, BiFunction<Integer, Job, T> task) {
    Job grouped =
        new Job(budget, monitor.prefixing("in at least one group, "), progressFrom, progressTo);
    if (count < 2 * budget.size) {
      return IntStream.range(0, count)
          .mapToObj(group -> task.apply(group, grouped.share(group, count)))
          .toList();
    }
    return grouped.map(count, task);
  }

  /** The results of tasks that run side by side, each with its share of this job. */
  public <T> List<T> map(int count, BiFunction<Integer, Job, T> task) {
    List<T> results = new ArrayList<>(Collections.nCopies(count, null));
    forEach(count, i -> results.set(i, task.apply(i, share(i, count))));
    return results;
  }

  /** For splitting work whose result does not depend on the split. */
  public int threads() {
    return budget.size;
  }

  public void warn(String kind, String message) {
    monitor.warn(kind, message);
  }

  public void checkCancelled() {
    if (monitor.isCancelled() || Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the computation was interrupted");
    }
  }

  /** Splits {@code size} items into ranges of {@code step}, and works on them in parallel. */
  public void forRanges(int size, int step, RangeTask task) {
    forEach((size + step - 1) / step, i -> task.run(i * step, Math.min(size, (i + 1) * step)));
  }

  public void forRows(int size, RangeTask task) {
    forRanges(size, ROWS_PER_TASK, task);
  }

  /** A value for each row, worked out side by side. It is too short to report progress. */
  public double[] tabulate(int size, IntToDoubleFunction value) {
    double[] values = new double[size];
    quiet()
        .forRows(
            size,
            (from, to) -> {
              for (int row = from; row < to; row++) {
                values[row] = value.applyAsDouble(row);
              }
            });
    return values;
  }

  /**
   * Runs every task, and returns or throws only when no thread is working on them any more. A task
   * may have tasks of its own, which get the threads that fall idle.
   */
  public void forEach(int count, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    CountDownLatch unfinished = new CountDownLatch(count);
    AtomicReference<Throwable> failure = new AtomicReference<>();
    new Runnable() {
      @Override
      public void run() {
        for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
          try {
            if (failure.get() == null) {
              checkCancelled();
              if (i + 1 < count) {
                budget.offer(this);
              }
              task.accept(i);
              monitor.accept(progressFrom + (progressTo - progressFrom) * (i + 1) / count);
            }
          } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
          } finally {
            unfinished.countDown();
          }
        }
      }
    }.run();
    budget.await(unfinished);
    if (failure.get() instanceof RuntimeException e) {
      throw e;
    }
    if (failure.get() instanceof Error e) {
      throw e;
    }
  }

  /** Other threads may be reading the memory of the host, so an interrupt must not end the wait. */
  public static void awaitUninterruptibly(CountDownLatch unfinished) {
    boolean interrupted = false;
    while (unfinished.getCount() > 0) {
      try {
        unfinished.await();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
