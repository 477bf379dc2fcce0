package org.localqr.spark;

import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** The heap that the fits of one executor share. A large group waits until there is room for it. */
final class HeapBudget {
  /** Spark keeps the rest, for itself and for the sorted rows of each task. */
  private static final double SHARE = 0.5;

  private static final int MIB = 20;
  private static final int TOTAL_MIB =
      (int) Math.min(Integer.MAX_VALUE, SHARE * (Runtime.getRuntime().maxMemory() >> MIB));
  private static final Semaphore FREE = new Semaphore(TOTAL_MIB, true);

  /** What a fit needs for each row, apart from its columns. */
  private static final int CURVE_BYTES = 80;

  private static final int TABLE_BYTES = 400;

  /** A value is held as a row, as a column, by the fit, and in the copies of the saved model. */
  private static final int VALUE_BYTES = 40;

  /** A cell of Spark holds under 2 GiB. */
  private static final long CELL_BYTES = 2_000_000_000;

  private HeapBudget() {}

  static long bytesPerRow(int columns, boolean isCurve) {
    return (isCurve ? CURVE_BYTES : TABLE_BYTES) + (long) VALUE_BYTES * columns;
  }

  static long rowsInHeap(long bytesPerRow) {
    return ((long) TOTAL_MIB << MIB) / bytesPerRow;
  }

  /** A model has its columns, and may have a stand-in for each row. */
  static long rowsInCell(int columns) {
    return CELL_BYTES / (Double.BYTES * (columns + 1L));
  }

  static <T> T with(long bytes, Supplier<T> work) {
    int needed = (int) Math.min(TOTAL_MIB, bytes >> MIB);
    if (needed == 0) {
      return work.get();
    }
    try {
      FREE.acquire(needed);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the task was interrupted");
    }
    try {
      return work.get();
    } finally {
      FREE.release(needed);
    }
  }
}
