package org.localqr.internal.model.estimators;

import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.paper.Procedure;
import org.localqr.internal.run.Job;

/** One bandwidth for each level. */
public record FixedModel(FitSpec spec, LocalRows local, double[] ofLevels) implements ExactModel {
  @Override
  public Procedure procedure(int level, Job job) {
    return Procedure.given(point -> ofLevels[level], false);
  }

  @Override
  public Uncertainty uncertainty(int level, int order, Job job) {
    BlendLevel blend = BlendLevel.of(reference(), spec.target(level), order, job);
    return local
        .arranged(job)
        .alongLine()
        .filter(line -> order == 0)
        .<Uncertainty>map(
            line ->
                new SandwichUncertainty(
                    line.problem(spec.plan(level)),
                    points -> bandwidths(level, points, job.quiet()),
                    blend,
                    job))
        .orElse(blend.uncertainty());
  }
}
