package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.HeldOutErrors;
import org.localqr.internal.run.Job;

/**
 * A surface of three or four predictors whose levels are those of a model of terms, because that
 * predicted held-out rows better than the blend's pilot. That still gives its bandwidths and paths.
 */
public record TermSurface(FitSpec spec, LocalRows local, StoredCurves localBandwidths, Model terms)
    implements KernelModel {
  /** With fewer predictors, local fits have rows enough. */
  private static final int LEAST_PREDICTORS = 3;

  /** With fewer rows, held-out ones could not tell the two apart. */
  private static final int LEAST_ROWS = 50;

  /**
   * The terms must have less than this share of the blend's error, whose folds lack a quarter of
   * the rows.
   */
  private static final double MARGIN = 0.985;

  /**
   * An error counts as at most this many of the blend's median ones, so that outliers hide no gain.
   */
  private static final double LARGEST_ERROR = 10;

  /** The model of terms on the same data, if it is the better one. */
  static Optional<Model> betterTerms(FitSpec spec, TrainingRows rows, Blend blend, Job job) {
    if (!spec.mixesDegrees()
        || rows.domain().predictors() < LEAST_PREDICTORS
        || rows.used() < LEAST_ROWS) {
      return Optional.empty();
    }
    AdditiveModel terms = AdditiveModel.fit(rows.data(), spec.asTerms(), job.muted());
    HeldOutErrors ofBlend = blend.heldOutErrors(job.quiet());
    HeldOutErrors ofTerms = terms.estimator(job.quiet()).heldOutErrors(job.quiet());
    double most = LARGEST_ERROR * ofBlend.median();
    return ofTerms.mean(most) < MARGIN * ofBlend.mean(most) ? Optional.of(terms) : Optional.empty();
  }

  @Override
  public BlendRecipe reference() {
    return BlendRecipe.of(local, spec);
  }

  @Override
  public double[][] evaluate(int level, Points points, int order, Job job) {
    return evaluateAll(points, order, job)[level];
  }

  @Override
  public double[][][] evaluateAll(Points points, int order, Job job) {
    return terms.evaluateAll(points, order, job);
  }

  @Override
  public Model forChecks(Job job) {
    return new TermSurface(spec, local, localBandwidths, terms.forChecks(job));
  }

  @Override
  public boolean mayLackInteraction(Job job) {
    return terms.mayLackInteraction(job);
  }

  @Override
  public boolean borrowsTerms() {
    return true;
  }

  @Override
  public boolean isStored() {
    return true;
  }

  @Override
  public double[][][] endSlopes(Job job) {
    return terms.endSlopes(job);
  }

  @Override
  public Uncertainty uncertainty(int level, int order, Job job) {
    return terms.uncertainty(level, order, job);
  }

  @Override
  public JointUncertainty jointUncertainty(int order, double sharpness, Job job) {
    return terms.jointUncertainty(order, sharpness, job);
  }

  @Override
  public PointMasses masses(Job job) {
    return terms.masses(job);
  }

  @Override
  public Anchors anchors(Job job) {
    return terms.anchors(job);
  }

  @Override
  public Optional<Model> compact(String misfit, Job job) {
    return terms
        .compact(misfit, job)
        .map(compact -> new TermSurface(spec, local.discarded(), localBandwidths, compact));
  }

  @Override
  public double[] bandwidths(int level, Points points, Job job) {
    return points.map(localBandwidths.get(level)::value, job);
  }

  @Override
  public IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    return reference().paths(points, evaluate(level, points, 0, job.quiet())[0], job);
  }
}
