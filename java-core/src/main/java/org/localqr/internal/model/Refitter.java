package org.localqr.internal.model;

import org.localqr.internal.data.Dataset;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/** Fits some of a fit's rows again, for queries, which know no estimator. */
public interface Refitter {
  FittedModel fit(Dataset data, FitSpec spec, Job job);

  GroupedModel fitGroups(Dataset data, FitSpec spec, Job job);
}
