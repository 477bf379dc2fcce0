package org.localqr.internal.model;

import org.localqr.internal.censoring.Censoring;
import org.localqr.internal.censoring.FollowUp;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/**
 * A model, seen from the predictors that the user gave. A surface may have been fitted on only some
 * of them, or in another order. For any other model, the two views are the same. With censored
 * rows, {@code rows} have their limits and marks, and the model's own rows their stand-ins.
 */
public record FittedModel(
    FitSpec spec, TrainingRows rows, Projection projection, Model model, Censoring censoring) {
  public FittedModel(FitSpec spec, TrainingRows rows, Projection projection, Model model) {
    this(spec, rows, projection, model, Censoring.NONE);
  }

  /** The same model, as a fit of the data that its rows were completed from. */
  public FittedModel censored(Dataset data, Censoring how) {
    TrainingRows given =
        new TrainingRows(data, rows.domain(), rows.seed(), rows.used(), rows.dropped())
            .fittedBy(rows.version());
    return new FittedModel(spec, given, projection, model, how);
  }

  /** Seen from the predictors that the model has. */
  public FittedModel reduced() {
    return of(model)
        .censored(
            rows.data().withOnly(projection.axes()),
            censoring.with(censoring.standIns(), followUp().along(projection.axes())));
  }

  public FollowUp followUp() {
    return censoring.followUp();
  }

  public static FittedModel of(Model model) {
    return new FittedModel(model.spec(), model.rows(), Projection.identity(model.domain()), model);
  }

  /** See {@link Model#forChecks}. */
  public FittedModel forChecks(Job job) {
    return new FittedModel(spec, rows, projection, model.forChecks(job), censoring);
  }

  public Domain domain() {
    return rows.domain();
  }

  public int levels() {
    return model.levels();
  }
}
