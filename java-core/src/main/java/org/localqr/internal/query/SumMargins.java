package org.localqr.internal.query;

import org.localqr.internal.additive.SumCurves;
import org.localqr.internal.additive.SumErrors;
import org.localqr.internal.data.Numbers;
import org.localqr.internal.estimate.AdditiveModel;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.solver.Target;

/** The half-widths of pointwise bands for one level of an additive model, and for its terms. */
final class SumMargins {
  private static final Cache<Key, SumErrors> ERRORS = Cache.ofBytes(SumErrors::bytes);

  private record Key(AdditiveModel.Key model, Target target) {}

  private final SumCurves curves;
  private final int level;
  private final double score;
  private final SumErrors errors;

  SumMargins(AdditiveModel model, int level, double confidence, Job job) {
    curves = model.curves();
    this.level = level;
    score = Numbers.normalQuantile((1 + confidence) / 2);
    Target target = model.spec().target(level);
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
