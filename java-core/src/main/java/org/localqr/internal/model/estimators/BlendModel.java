package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/**
 * A model whose curves are stored, so that it predicts without its data.
 *
 * @param selection the paper's selections that the curves average, if a calibration or a scale was
 *     given
 * @param frozen only in a compact model: for each level, the errors of its values, and along one
 *     predictor then of its slopes
 */
public record BlendModel(
    FitSpec spec,
    LocalRows local,
    StoredCurves curves,
    StoredCurves localBandwidths,
    @Nullable PointwiseModel selection,
    @Nullable Frozen<BlendUncertainty> frozen)
    implements KernelModel {
  public BlendModel {
    curves = spec.hasConvexity() ? curves.straightened(local.region()) : curves;
  }

  @Override
  public List<CalibratedLadder> calibrations() {
    return selection == null ? List.of() : selection.calibrations();
  }

  @Override
  public double[][] evaluate(int level, Points points, int order, Job job) {
    return curves.evaluate(level, points, order, job);
  }

  @Override
  public boolean isStored() {
    return true;
  }

  @Override
  public double[][][] endSlopes(Job job) {
    return EndSlopes.ofStored(spec, local.region(), curves, job);
  }

  /** The number of errors that each level has. */
  public static int orders(FitSpec spec) {
    return spec.isCurve() ? 2 : 1;
  }

  @Override
  public Optional<Model> compact(String misfit, Job job) {
    int orders = orders(spec);
    List<BlendUncertainty> errors =
        IntStream.range(0, orders * levels())
            .mapToObj(
                i ->
                    blendErrors(
                            i / orders, i % orders, job.part(0, 0.6).share(i, orders * levels()))
                        .thinned(local.region()))
            .toList();
    LocalRows none = local.discarded();
    return Optional.of(
        new BlendModel(
            spec,
            none,
            curves,
            localBandwidths,
            selection == null
                ? null
                : new PointwiseModel(
                    selection.spec(), none, selection.calibrations(), selection.noiseScales()),
            Frozen.of(this, errors, job.part(0.6, 1))));
  }

  @Override
  public Uncertainty uncertainty(int level, int order, Job job) {
    return frozen == null
        ? blendErrors(level, order, job)
        : frozen.errors().get(orders(spec) * level + order);
  }

  @Override
  public ScoredRows scoredRows(Dataset data, Job job) {
    return ModelRows.scored(
        this, data, rows -> new BlendEffects(this, curves.interpolants(), rows, job), job);
  }

  @Override
  public PointMasses masses(Job job) {
    return frozen == null ? KernelModel.super.masses(job) : frozen.masses();
  }

  @Override
  public Anchors anchors(Job job) {
    return frozen == null ? KernelModel.super.anchors(job) : frozen.anchors();
  }

  @Override
  public Anchors clearOfLevels(Anchors anchors) {
    return spec.hasConvexity() ? ConvexAnchors.clearOf(this, anchors) : anchors;
  }

  @Override
  public double[] bandwidths(int level, Points points, Job job) {
    return points.map(localBandwidths.get(level)::value, job);
  }

  @Override
  public IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    return selection != null
        ? selection.paths(level, points, job)
        : reference().paths(points, evaluate(level, points, 0, job.quiet())[0], job);
  }

  @Override
  public BlendRecipe reference() {
    return selection != null ? selection.reference() : BlendRecipe.of(local, spec);
  }
}
