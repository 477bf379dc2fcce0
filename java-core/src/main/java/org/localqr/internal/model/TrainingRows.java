package org.localqr.internal.model;

import org.localqr.internal.data.AbsentColumn;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.CheckedRows;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.run.Job;

/**
 * The data of a model, as the user gave them.
 *
 * @param used the number of rows that take part in the fit
 * @param dropped the number of rows with a missing value
 * @param version of localqr, which fitted them
 */
public record TrainingRows(
    Dataset data, Domain domain, long seed, int used, int dropped, String version, FitStore store) {
  public TrainingRows(Dataset data, Domain domain, long seed, int used, int dropped) {
    this(data, domain, seed, used, dropped, Version.CURRENT, new FitStore(data, domain, seed));
  }

  public TrainingRows fittedBy(String release) {
    return new TrainingRows(data, domain, seed, used, dropped, release, store);
  }

  /** For a compact model. */
  public TrainingRows discarded() {
    return new TrainingRows(data.withoutRows(AbsentColumn.DISCARDED), domain, seed, used, dropped)
        .fittedBy(version);
  }

  /** Only a refusal needs the rows themselves. */
  public void requireUsable(int least) {
    if (used < least) {
      CheckedRows.requireUsable(least, used, data.rows());
    }
  }

  /** Checks saved data as if they were new. */
  public void verify(boolean keepsGaps, Job job) {
    if (data.isCompact()) {
      return;
    }
    data.predictors().forEach(x -> new CheckedRows(x, data, 0, job).require(keepsGaps ? 0 : 1));
    Argument.of("rows", used)
        .require(
            data.usableWeights(keepsGaps).length == used, "the number of usable rows in the data");
  }
}
