package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/**
 * A model whose curves are stored, so that it predicts without its data.
 *
 * @param selection the paper's selections that the curves average, if a calibration or a scale was
 *     given
 */
public record BlendModel(
    FitSpec spec,
    LocalRows local,
    StoredCurves curves,
    StoredCurves localBandwidths,
    @Nullable PointwiseModel selection)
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
    if (selection != null) {
      return selection.paths(level, points, job);
    }
    Region.Tour tour = local.region().tour(points);
    double[][] places = new double[tour.stops().size()][];
    Arrays.setAll(places, stop -> local.region().scaled(tour.stops().get(stop)));
    List<List<PathStep>> paths = reference().blend(job).paths(places);
    double[] values = evaluate(level, points, 0, job.quiet())[0];
    return i ->
        paths.get(tour.stopOf().applyAsInt(i)).stream()
            .map(step -> step.shifted(values[i]))
            .toList();
  }

  @Override
  public BlendRecipe reference() {
    return selection != null ? selection.reference() : BlendRecipe.of(local, spec);
  }
}
