package org.localqr.internal.model.estimators;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import org.localqr.BandwidthRule;
import org.localqr.internal.bandwidth.CaiXu;
import org.localqr.internal.bandwidth.PlugIn;
import org.localqr.internal.bandwidth.YuJones;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.model.Evidence;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.Bandwidth;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.SelectionAverages;
import org.localqr.internal.paper.Sweep;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;
import org.localqr.internal.run.Once;
import org.localqr.internal.shape.ShapeProjection;

/** Fits a curve or a surface by each of the four methods. */
final class LocalEstimator {
  /** A given noise scale that is off by this factor makes nearly every test pass, or fail. */
  private static final double FAR_SCALE = 10;

  private final FitSpec spec;
  private final LocalRows rows;
  private final Supplier<ArrangedRows> arranging;
  private final int levels;

  private LocalEstimator(FitSpec spec, NewRows given, Job job) {
    this.spec = spec;
    rows = given.rows();
    arranging = () -> rows.put(given.arranged().get(), job);
    levels = spec.levels().length;
  }

  static Model fit(NewRows given, FitSpec wanted, Job job) {
    LocalEstimator estimator = new LocalEstimator(wanted.adaptedTo(given.distinct()), given, job);
    Evidence.warnIfLittle(wanted, given.rows().training(), job);
    return switch (estimator.spec.get(Option.METHOD)) {
      case FIXED -> estimator.fixed(job);
      case POINTWISE -> estimator.pointwise(job);
      case SMOOTHED -> estimator.smoothed(job);
      case BLEND ->
          wanted.averagesPaperSelections()
              ? estimator.averagedSelections(job)
              : estimator.blend(job);
    };
  }

  /** Where {@link #fit} would give the exact quantiles of the rows. */
  static BlendModel blendAtOneX(NewRows given, FitSpec wanted, Job job) {
    Evidence.warnIfLittle(wanted, given.rows().training(), job);
    LocalEstimator estimator = new LocalEstimator(wanted.unshaped(), given, job);
    return estimator.withLevels(
        estimator.pilot(estimator.arranging.get(), job.part(0, 0.6)), job.part(0.6, 1));
  }

  private FixedModel fixed(Job job) {
    Bandwidth bandwidth = spec.get(Option.BANDWIDTH);
    IntToDoubleFunction ofLevel = level -> bandwidth.size();
    if (bandwidth.rule() == BandwidthRule.YU_JONES) {
      ArrangedRows arranged = arranging.get();
      // The best bandwidth grows with the fifth root of the variance.
      double designEffect =
          rows.training().data().hasClusterOrTime()
              ? arranged.noisePilot(job.quiet()).dependenceOf(spec.target(0), job.quiet()).near()
              : 1;
      double ofMean = PlugIn.bandwidth(arranged.sample()) * Math.pow(designEffect, 1.0 / 5);
      ofLevel = level -> YuJones.bandwidth(ofMean, spec.target(level), spec.get(Option.KERNEL));
    } else if (bandwidth.rule() == BandwidthRule.CAI_XU) {
      LineRows line = arranging.get().alongLine().orElseThrow();
      ofLevel =
          level ->
              CaiXu.bandwidth(
                  line.problem(spec.plan(level)), line.sample(), job.share(level, levels));
    }
    return new FixedModel(spec, rows, Numbers.tabulate(levels, ofLevel));
  }

  private PointwiseModel pointwise(Job job) {
    ArrangedRows arranged = arranging.get();
    List<CalibratedLadder> calibrations = new ArrayList<>();
    for (int level = 0; level < levels; level++) {
      Plan plan = spec.plan(level);
      CalibratedLadder given = spec.calibration();
      calibrations.add(
          given != null
              ? given
              : CalibratedLadder.standard(arranged.ladder(plan), plan, job.share(level, levels)));
    }
    Blend pilot = arranged.noisePilot(job.quiet());
    if (spec.get(Option.SCALE) > 0) {
      warnOfFarScale(pilot, job);
      return new PointwiseModel(spec, rows, calibrations, null);
    }
    return new PointwiseModel(
        spec,
        rows,
        calibrations,
        stored(
            pilot.knots(),
            level -> {
              double designEffect = pilot.dependenceOf(spec.target(level), job.quiet()).near();
              return Arrays.stream(pilot.noiseScale(spec.target(level)))
                  .map(scale -> designEffect * scale)
                  .toArray();
            }));
  }

  private void warnOfFarScale(Blend pilot, Job job) {
    double given = spec.get(Option.SCALE);
    for (int level = 0; level < levels; level++) {
      double found = Numbers.median(pilot.noiseScale(spec.target(level)));
      if (given > FAR_SCALE * found || given < found / FAR_SCALE) {
        job.warn(
            "scale",
            "scale is "
                + Numbers.show(given)
                + ", but the noise of y has a scale of about "
                + Numbers.show(new BigDecimal(found).round(new MathContext(2)).doubleValue())
                + ", so the windows are far too "
                + (given > found ? "wide" : "narrow")
                + "; leave scale out to have it estimated");
      }
    }
  }

  private SmoothedModel smoothed(Job job) {
    PointwiseModel selection = pointwise(job.part(0, 0.6));
    return new SmoothedModel(
        selection, averaged(selection, SelectionAverages::bandwidths, job.part(0.6, 1)));
  }

  private BlendModel averagedSelections(Job job) {
    SmoothedModel smoothed = smoothed(job);
    StoredCurves curves =
        averaged(smoothed.selection(), SelectionAverages::polynomials, job.quiet());
    return new BlendModel(
        spec, rows, curves, smoothed.localBandwidths(), smoothed.selection(), null);
  }

  private Model blend(Job job) {
    ArrangedRows arranged = arranging.get();
    Once<Blend> blend = new Once<>(own -> pilot(arranged, job.part(0, 0.6)));
    return SurfaceContest.betterTerms(spec, rows.training(), arranged, blend::get, job)
        .<Model>map(terms -> new TermSurface(spec, rows, terms, null))
        .orElseGet(() -> withLevels(blend.get(), job.part(0.6, 1)));
  }

  private Blend pilot(ArrangedRows arranged, Job job) {
    Blend blend = BlendRecipe.of(rows, spec).fit(arranged, job);
    blend.leftOut.ifPresent(run -> DataWarnings.warnOfEnd(run, rows.training().data(), job));
    return blend;
  }

  private BlendModel withLevels(Blend blend, Job job) {
    StoredCurves bandwidths = BlendRecipe.of(rows, spec).bandwidths(blend, spec, job);
    double[] knots = bandwidths.knots();
    double[][] curves = new double[levels][];
    double[][] errors = new double[levels][];
    job.forEach(
        levels,
        level -> {
          Blend.Estimate estimate = blend.estimate(spec.target(level), job.share(level, levels));
          curves[level] = estimate.values();
          errors[level] =
              spec.has(Option.SHAPE)
                  ? estimate.errors().apply(0, job.quiet()).pointwise().standardErrors()
                  : new double[0];
        });
    double[][] shaped =
        spec.has(Option.SHAPE)
            ? new ShapeProjection(spec, knots, blend.limits()).of(curves, errors, job.quiet())
            : curves;
    return new BlendModel(
        spec, rows, stored(knots, level -> shaped[level]), bandwidths, null, null);
  }

  private StoredCurves averaged(
      PointwiseModel selection, SelectionAverages.Average average, Job job) {
    LineRows line = rows.arranged(job).alongLine().orElseThrow();
    double[] knots = SelectionAverages.knots(line.unrolled());
    return stored(
        knots,
        level ->
            average.at(
                knots,
                new Sweep<>(line.problem(spec.plan(level)), selection.procedure(level, job)),
                job.share(level, levels)));
  }

  private StoredCurves stored(double[] knots, IntFunction<double[]> ofLevel) {
    return StoredCurves.of(rows.region(), knots, levels, ofLevel);
  }
}
