package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;

/**
 * A surface of three or four predictors whose levels are those of a model of terms, which won the
 * {@link SurfaceContest}. The blend's pilot still gives its bandwidths and paths.
 *
 * @param keptBandwidths only in a compact one
 */
public record TermSurface(
    FitSpec spec, LocalRows local, Model terms, @Nullable StoredCurves keptBandwidths)
    implements KernelModel {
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
    return new TermSurface(spec, local, terms.forChecks(job), keptBandwidths);
  }

  @Override
  public boolean mayLackInteraction(Job job) {
    return terms.mayLackInteraction(job);
  }

  @Override
  public Optional<Model> borrowedTerms() {
    return Optional.of(terms);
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
        .map(compact -> new TermSurface(spec, local.discarded(), compact, localBandwidths(job)));
  }

  private StoredCurves localBandwidths(Job job) {
    return keptBandwidths != null ? keptBandwidths : reference().bandwidths(spec, job.quiet());
  }

  @Override
  public double[] bandwidths(int level, Points points, Job job) {
    return points.map(localBandwidths(job).get(level)::value, job);
  }

  @Override
  public IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    return reference().paths(points, evaluate(level, points, 0, job.quiet())[0], job);
  }
}
