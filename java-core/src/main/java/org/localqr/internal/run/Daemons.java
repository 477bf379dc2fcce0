package org.localqr.internal.run;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The threads that all calls share. They never keep a process alive. */
public final class Daemons {
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "localqr-worker");
            thread.setDaemon(true);
            return thread;
          });

  private Daemons() {}

  public static void run(Runnable task) {
    POOL.execute(task);
  }
}
