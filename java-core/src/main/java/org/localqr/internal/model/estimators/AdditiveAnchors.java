package org.localqr.internal.model.estimators;

import org.localqr.internal.distribution.AnchorCurves;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.JointSums;
import org.localqr.internal.terms.SumProcess;
import org.localqr.internal.terms.TermEstimator;

/** The anchors of an additive model. */
public record AdditiveAnchors(FitSpec spec, SumProcess process, JointSums together)
    implements AnchorCurves {
  static Anchors of(AdditiveModel model, Job job) {
    TermEstimator estimator = model.estimator(job.part(0, 0.4));
    SumProcess process = SumProcess.of(estimator, model.rows().used(), job.part(0.4, 1));
    return of(model.spec(), process, estimator.masses());
  }

  public static Anchors of(FitSpec spec, SumProcess process, PointMasses masses) {
    return new Anchors(
        process.levels(),
        new AdditiveAnchors(spec.withLevels(process.levels()), process, new JointSums(process)),
        new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY},
        masses,
        // This estimator does not spread an atom evenly over its latent interval.
        false,
        process.baseline(),
        process.tails(),
        process.conformal());
  }

  @Override
  public void read(double[] point, double[] into) {
    together.read(point, into);
  }

  @Override
  public double[][][] endSlopes(Job job) {
    return EndSlopes.ofTerms(spec, process.anchors(), job);
  }

  @Override
  public long bytes() {
    return 2 * process.anchors().bytes();
  }

  @Override
  public double leastScale() {
    return together.leastScale();
  }
}
