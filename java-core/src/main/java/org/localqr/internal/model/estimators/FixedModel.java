package org.localqr.internal.model.estimators;

import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.paper.Procedure;
import org.localqr.internal.run.Job;

/** One bandwidth for each level. */
public record FixedModel(FitSpec spec, TrainingRows rows, double[] ofLevels) implements ExactModel {
  @Override
  public Procedure procedure(int level, Job job) {
    return Procedure.given(point -> ofLevels[level], false);
  }
}
