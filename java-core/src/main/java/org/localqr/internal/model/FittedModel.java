package org.localqr.internal.model;

import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/**
 * A model, seen from the predictors that the user gave. A surface may have been fitted on only some
 * of them, or in another order. For any other model, the two views are the same.
 */
public record FittedModel(FitSpec spec, TrainingRows rows, Projection projection, Model model) {
  public static FittedModel of(Model model) {
    return new FittedModel(model.spec(), model.rows(), Projection.identity(model.domain()), model);
  }

  /** See {@link Model#forChecks}. */
  public FittedModel forChecks(Job job) {
    return new FittedModel(spec, rows, projection, model.forChecks(job));
  }

  public Domain domain() {
    return rows.domain();
  }

  public int levels() {
    return model.levels();
  }
}
