package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.distribution.AnchorCurves;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.distribution.QuantileProcess;
import org.localqr.internal.geometry.Curve;
import org.localqr.internal.geometry.JointInterpolant;
import org.localqr.internal.geometry.Region;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.shape.ShapeProjection;

/**
 * The anchors of a curve or a surface, stored at knots.
 *
 * @param spec with the anchors as its levels
 * @param together the curves, and after them the scales
 */
public record BlendAnchors(
    FitSpec spec,
    Region region,
    double[] knots,
    double[][] curves,
    double[][] scales,
    GapError gaps,
    JointInterpolant together)
    implements AnchorCurves {

  static Anchors of(KernelModel model, Job job) {
    FitSpec spec = model.spec();
    Region region = model.local().region();
    PointMasses masses = model.masses(job).forShape(spec.hasConvexity());
    BlendRecipe recipe = model.reference();
    Job first = job.part(0, 0.25);
    Blend blend =
        masses.isEmpty()
            ? recipe.blend(first)
            : model.local().arranged(job).blend(masses::jittered, recipe.smoothing(), first);
    double[] coarse = ShapeProjection.knots(spec, region, blend.knots());
    double[] knots = spec.hasConvexity() ? coarse : region.subdivided(coarse);
    UnaryOperator<double[]> onKnots =
        values -> knots.length == coarse.length ? values : resampled(coarse, values, knots);
    QuantileProcess process =
        blend.process(model.rows().used(), job.part(0.25, 1)).moved(onKnots, onKnots);
    double[][] curves = process.anchors();
    double[][] scales = process.scales();
    if (spec.has(Option.SHAPE)) {
      double[][] errors = new double[curves.length][];
      job.quiet().forEach(errors.length, anchor -> errors[anchor] = process.errors().apply(anchor));
      curves =
          new ShapeProjection(spec.withLevels(process.levels()), knots, blend.limits())
              .of(curves, errors, job.muted());
      Arrays.setAll(scales, side -> shapedScale(spec, knots, scales[side], 2 * side - 1, job));
    }
    return new Anchors(
        process.levels(),
        of(
            spec.withLevels(process.levels()),
            region,
            knots,
            curves,
            scales,
            GapError.of(recipe, blend, region.interpolant(knots, curves[curves.length / 2]), job)),
        blend.limits(),
        masses,
        // Anchors that followed the share of an atom could lose the shape.
        !spec.has(Option.SHAPE) && !masses.isEmpty(),
        process.baseline(),
        process.tails(),
        process.conformal());
  }

  public static BlendAnchors of(
      FitSpec spec,
      Region region,
      double[] knots,
      double[][] curves,
      double[][] scales,
      GapError gaps) {
    double[][] all = Stream.concat(Stream.of(curves), Stream.of(scales)).toArray(double[][]::new);
    return new BlendAnchors(
        spec, region, knots, curves, scales, gaps, new JointInterpolant(region, knots, all));
  }

  private static double[] resampled(double[] coarse, double[] values, double[] knots) {
    Curve curve = new Curve(coarse, values, 0);
    int parts = (knots.length - 1) / (coarse.length - 1);
    return Numbers.tabulate(
        knots.length, i -> i % parts == 0 ? values[i / parts] : curve.value(knots[i]));
  }

  /** Far levels add any multiple of a scale, so it must have the shape itself. */
  private static double[] shapedScale(
      FitSpec spec, double[] knots, double[] scale, int sign, Job job) {
    double[][] signed = {Arrays.stream(scale).map(size -> sign * size).toArray()};
    double[] sorted = Numbers.sorted(signed[0]);
    double[] range = {sorted[0], sorted[sorted.length - 1]};
    double[][] noErrors = {new double[scale.length]};
    double[] shaped =
        new ShapeProjection(spec.withLevels(0.5), knots, range)
            .of(signed, noErrors, job.muted())[0];
    return Arrays.stream(shaped).map(Math::abs).toArray();
  }

  BlendAnchors with(double[][] others) {
    return of(spec, region, knots, others, scales, gaps);
  }

  @Override
  public void read(double[] point, double[] into) {
    together.read(point, into);
  }

  @Override
  public double gapError(double[] point) {
    return gaps.at(point, 0);
  }

  @Override
  public double[][][] endSlopes(Job job) {
    return EndSlopes.ofStored(
        spec, region, StoredCurves.of(region, knots, curves.length, k -> curves[k]), job);
  }

  @Override
  public long bytes() {
    return 16L * (curves.length + scales.length) * curves[0].length;
  }

  @Override
  public double leastScale() {
    return Arrays.stream(scales[0]).min().orElseThrow();
  }
}
