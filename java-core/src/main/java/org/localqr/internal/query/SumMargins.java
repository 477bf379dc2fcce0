package org.localqr.internal.query;

import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.SumErrors;

/** The half-widths of pointwise bands for one level of an additive model, and for its terms. */
final class SumMargins {
  private static final Cache<Key, SumErrors> ERRORS = Cache.ofBytes(SumErrors::bytes);

  private record Key(AdditiveModel.Key model, LossFunction target) {}

  private final SumCurves curves;
  private final int level;
  private final double score;
  private final SumErrors errors;

  SumMargins(AdditiveModel model, int level, double confidence, Job job) {
    curves = model.curves();
    this.level = level;
    score = Numbers.normalQuantile((1 + confidence) / 2);
    LossFunction target = model.spec().target(level);
    errors =
        ERRORS.get(
            new Key(model.key(job), target),
            () ->
                model.estimator(false, job.part(0, 0.8)).level(target, job.muted()).errors().get());
  }

  double[] around(Points points, Job job) {
    return points.map(point -> score * errors.at(curves, level, point), job);
  }

  double ofTerm(int axis, double x) {
    return score * errors.ofTerm(curves, level, axis, x);
  }
}
