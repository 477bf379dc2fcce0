package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.function.IntFunction;
import org.localqr.Kernel;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/**
 * A trained fit. It is immutable, and answers for one quantile level at a time, given by its
 * number. Points have no missing coordinate; one beyond the data gets the answer of the nearest
 * within.
 */
public sealed interface Model permits AdditiveModel, BlendModel, ExactModel, ProjectedModel {
  FitSpec spec();

  TrainingRows rows();

  /** The values, and for an order above 0 then the derivatives along each predictor. */
  double[][] evaluate(int level, Points points, int order, Job job);

  double[] bandwidths(int level, Points points, Job job);

  /** For each point, every fit that the method considers there. */
  IntFunction<List<PathStep>> paths(int level, Points points, Job job);

  /** The default estimator on the same rows, whose errors every band leans on. */
  default BlendRecipe reference() {
    return new BlendRecipe(rows(), spec().everyDegree(), Kernel.EPANECHNIKOV);
  }

  /** The model that was fitted, over the predictors that {@link #projection} keeps. */
  default Model reduced() {
    return this;
  }

  default Projection projection() {
    return Projection.identity(domain());
  }

  default Domain domain() {
    return rows().domain();
  }

  default int levels() {
    return spec().levels().length;
  }
}
