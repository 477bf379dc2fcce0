package org.localqr.internal.model.estimators;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.localqr.internal.distribution.AnchorCurves;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.JointSums;
import org.localqr.internal.terms.Remainder;
import org.localqr.internal.terms.RemainderFit;
import org.localqr.internal.terms.SumProcess;
import org.localqr.internal.terms.TermEstimator;

/** The anchors of an additive model. */
public record AdditiveAnchors(FitSpec spec, SumProcess process, JointSums together)
    implements AnchorCurves {
  static Anchors of(AdditiveModel model, Optional<RemainderFit> remainder, Job job) {
    TermEstimator estimator = model.estimator(job.quiet());
    SumProcess process = SumProcess.of(estimator, remainder, model.rows().used(), job);
    return of(model.spec(), process, estimator.masses());
  }

  public static Anchors of(FitSpec spec, SumProcess process, PointMasses masses) {
    return new Anchors(
        process.levels(),
        new AdditiveAnchors(spec.withLevels(process.levels()), process, new JointSums(process)),
        new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY},
        process.anchors().response.latentMasses(masses),
        // This estimator does not spread an atom evenly over its latent interval.
        false,
        process.baseline(),
        process.tails(),
        process.conformal());
  }

  /** See {@link Remainder#trees}. */
  AdditiveAnchors using(Function<double[], IntPredicate> trees) {
    Remainder own = process.remainder();
    if (own == null) {
      return this;
    }
    SumProcess other = process.with(own.using(trees));
    return new AdditiveAnchors(spec, other, new JointSums(other));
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
