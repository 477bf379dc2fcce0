package org.localqr.internal.model;

import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Period;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.data.Values;
import org.localqr.internal.run.Job;

/** The rows of a fit, checked and sorted only when something needs them. */
final class Data {
  private final Values columns;
  private final double period;
  private final long seed;
  private final Job job;
  private @Nullable CheckedRows observations;
  private @Nullable SortedRows sorted;
  private @Nullable SortedRows unrolled;

  Data(Values columns, double period, long seed, Job job) {
    this.columns = columns;
    this.period = period;
    this.seed = seed;
    this.job = job.quiet();
  }

  Values columns() {
    return columns;
  }

  CheckedRows observations() {
    if (observations == null) {
      observations = new CheckedRows(columns, period, job);
    }
    return observations;
  }

  boolean isPeriodic() {
    return period > 0;
  }

  /** Each usable row once. */
  SortedRows sorted() {
    if (sorted == null) {
      observations().require(1);
      sorted = SortedRows.of(observations(), seed, job);
    }
    return sorted;
  }

  /** The rows that windows are drawn from: with a period, they continue past its ends. */
  SortedRows unrolled() {
    if (unrolled == null) {
      unrolled = period > 0 ? Period.unrolled(sorted(), period) : sorted();
    }
    return unrolled;
  }
}
