package org.localqr.arrow.internal;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.run.Daemons;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;
import org.localqr.internal.wire.Values;

/** Work on a Java thread, so that the host can wait in short steps, show progress and cancel. */
public final class Call {
  private final Monitor monitor = new Monitor();
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile Values response = new Values();
  private volatile @Nullable Throwable failure;

  private Call() {}

  public static Call start(Function<Monitor, Values> work) {
    Call call = new Call();
    Daemons.run(
        () -> {
          try {
            call.response = work.apply(call.monitor);
          } catch (RuntimeException | Error e) {
            call.failure = e;
          } finally {
            call.finished.countDown();
          }
        });
    return call;
  }

  /** Waits for at most this long, and says whether the work has ended. */
  public boolean await(int milliseconds) {
    try {
      return finished.await(milliseconds, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  public double progress() {
    return monitor.progress();
  }

  /** Stops the work, and returns only when it no longer touches the host's memory. */
  public void cancel() {
    monitor.cancel();
    Job.awaitUninterruptibly(finished);
  }

  /** Once the work has ended: its response, or the texts "error.kind" and "error.message". */
  public Values outcome() {
    Throwable thrown = failure;
    return thrown == null ? response : failed(thrown);
  }

  static Values failed(Throwable thrown) {
    List<String> explanation = Service.explain(thrown);
    return new Values()
        .put("error.kind", explanation.get(0))
        .put("error.message", explanation.get(1));
  }
}
