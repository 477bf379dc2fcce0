package org.localqr.internal.applications;

import org.localqr.FitOptions;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.SortedRows;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Monitor;

/** What an application is given, as a user of the public API would have it. */
final class Inputs {
  private Inputs() {}

  /** The complete rows, in order of x. */
  static SortedRows sorted(Dataset data, int least, Options options, Monitor monitor) {
    Job job = new Job(options.get(Option.THREADS), monitor).quiet();
    return SortedRows.of(new CheckedRows(data.predictor(0), data, 0, job).require(least), 0, job);
  }

  static FitOptions fitOptions(Options options, Monitor monitor) {
    return FitOptions.defaults()
        .withMethod(options.get(Option.METHOD))
        .withThreads(options.get(Option.THREADS))
        .withProgress(monitor);
  }
}
