package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Break;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.LocalModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.HeldOutErrors;
import org.localqr.internal.run.Job;

/**
 * A surface of three or four predictors whose levels are those of a model of terms, because that
 * predicted held-out rows better than the blend. The blend still gives its bandwidths and paths.
 */
public record TermSurface(BlendModel blend, Model terms) implements LocalModel {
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

  /** The better of a surface and the model of terms on the same data. */
  static Model better(BlendModel blend, Job job) {
    if (!blend.spec().mixesDegrees()
        || blend.domain().predictors() < LEAST_PREDICTORS
        || blend.rows().used() < LEAST_ROWS) {
      return blend;
    }
    AdditiveModel terms =
        AdditiveModel.fit(blend.rows().data(), blend.spec().asTerms(), job.muted());
    HeldOutErrors ofBlend = blend.reference().blend(job.quiet()).heldOutErrors(job.quiet());
    HeldOutErrors ofTerms = terms.estimator(job.quiet()).heldOutErrors(job.quiet());
    double most = LARGEST_ERROR * ofBlend.median();
    return ofTerms.mean(most) < MARGIN * ofBlend.mean(most) ? new TermSurface(blend, terms) : blend;
  }

  @Override
  public FitSpec spec() {
    return blend.spec();
  }

  @Override
  public TrainingRows rows() {
    return blend.rows();
  }

  @Override
  public double[][][] evaluateAll(Points points, int order, Job job) {
    return terms.evaluateAll(points, order, job);
  }

  @Override
  public Model forChecks(Job job) {
    return new TermSurface(blend, terms.forChecks(job));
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
  public ScoredRows scoredRows(Dataset data, Job job) {
    return blend.scoredRows(data, job);
  }

  @Override
  public List<Break> breaks(Job job) {
    return blend.breaks(job);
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
  public SummaryRows summaryRows(Function<Points, double[][]> curves, Job job) {
    return blend.summaryRows(curves, job);
  }

  @Override
  public Optional<Model> compact(String misfit, Job job) {
    return Optional.of(
        new TermSurface(
            (BlendModel) blend.compact(misfit, job.part(0, 0.5)).orElseThrow(),
            terms.compact(misfit, job.part(0.5, 1)).orElseThrow()));
  }

  @Override
  public double[] bandwidths(int level, Points points, Job job) {
    return blend.bandwidths(level, points, job);
  }

  @Override
  public IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    return blend.paths(level, points, job);
  }
}
