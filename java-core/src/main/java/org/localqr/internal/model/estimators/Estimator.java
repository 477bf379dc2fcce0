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
import org.localqr.LqrException;
import org.localqr.internal.bandwidth.CaiXu;
import org.localqr.internal.bandwidth.PlugIn;
import org.localqr.internal.bandwidth.YuJones;
import org.localqr.internal.blend.Blend;
import org.localqr.internal.blend.process.QuantileProcessBuilder;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Role;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.model.options.Additivity;
import org.localqr.internal.model.options.Bandwidth;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.model.options.Plans;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.SelectionAverages;
import org.localqr.internal.paper.Sweep;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;
import org.localqr.internal.shape.ShapeProjection;

/** Data and options in, a model out: all that is learned before any prediction, for each method. */
public final class Estimator {
  private static final double OUTER_TAIL = 0.25;

  /** A given noise scale that is off by this factor makes nearly every test pass, or fail. */
  private static final double FAR_SCALE = 10;

  private final FitSpec spec;
  private final TrainingRows rows;
  private final Supplier<ArrangedRows> arranging;
  private final int levels;

  private Estimator(FitSpec spec, TrainingRows.Survey survey) {
    this.spec = spec;
    rows = survey.rows();
    arranging = survey.arranged();
    levels = spec.levels().length;
  }

  public static Model fit(Dataset data, FitSpec wanted, Job job) {
    check(data, wanted, job);
    return fitRows(data, wanted, job);
  }

  /** The checks that groups share, so that each names a row of the whole data, and speaks once. */
  static void check(Dataset data, FitSpec wanted, Job job) {
    UnitCheck.check(data, wanted, job);
    InputChecks.check(data, wanted);
    DataWarnings.warnOfLookalikes(data, job);
    DataWarnings.warnOfMissingPredictors(data, job);
  }

  /** Without the checks that groups share. */
  static Model fitRows(Dataset data, FitSpec wanted, Job job) {
    try {
      Model model = estimate(data, wanted, job);
      DataWarnings.warnOfHeavyWeights(data, job);
      return model;
    } catch (LqrException e) {
      throw DataWarnings.explained(e, data);
    }
  }

  private static Model estimate(Dataset data, FitSpec wanted, Job job) {
    if (wanted.isAdditive()) {
      AdditiveModel model = AdditiveModel.fit(data, wanted, job);
      warnOfThinTails(wanted, model.rows(), job);
      InputChecks.warnOfFewClusters(data, job);
      return model;
    }
    return wanted.periods().length == 1 ? curve(data, wanted, job) : surface(data, wanted, job);
  }

  private static Model curve(Dataset data, FitSpec wanted, Job job) {
    int least = wanted.hasGivenBandwidth() ? 1 : FitSpec.LEAST_ADAPTIVE_ROWS;
    return estimate(
        TrainingRows.ofCurve(data, wanted.periods(), wanted.get(Option.SEED), least, job),
        wanted,
        job);
  }

  private static Model surface(Dataset data, FitSpec wanted, Job job) {
    PredictorChoice choice =
        PredictorChoice.of(
            data,
            wanted.periods(),
            axis -> wanted.periods()[axis] > 0 || !wanted.shape().get(axis).isFree(),
            job.quiet());
    if (wanted.calibration() != null) {
      refuseRedundancy(choice);
    }
    choice
        .redundancy()
        .ifPresent(
            reason -> job.warn("columns", reason + "; the fit leaves out what adds nothing"));
    long seed = wanted.get(Option.SEED);
    int[] axes = choice.axes();
    Projection projection = new Projection(choice.space(), axes);
    Dataset kept = data.withOnly(axes);
    FitSpec spec = wanted.withOnly(axes, ProjectedModel.bandwidthUnit(choice.space(), axes));
    Model model =
        axes.length == 1
            ? curve(kept, spec, job)
            : estimate(
                TrainingRows.ofSurface(kept, choice.space().of(projection), seed, job), spec, job);
    TrainingRows rows =
        new TrainingRows(data, choice.space(), seed, model.rows().used(), model.rows().dropped());
    return projection.isIdentity() ? model : new ProjectedModel(wanted, rows, projection, model);
  }

  /** Critical values hold for one number of predictors. */
  private static void refuseRedundancy(PredictorChoice choice) {
    if (choice.redundancy().isPresent()) {
      throw new LqrException(
          choice.redundancy().get() + "; for a calibration, leave out what adds nothing");
    }
  }

  private static Model estimate(TrainingRows.Survey survey, FitSpec wanted, Job job) {
    Estimator estimator = new Estimator(wanted.adaptedTo(survey.distinct()), survey);
    warnOfThinTails(wanted, survey.rows(), job);
    InputChecks.warnOfFewClusters(survey.rows().data(), job);
    return switch (estimator.spec.get(Option.METHOD)) {
      case FIXED -> estimator.fixed(job);
      case POINTWISE -> estimator.pointwise(job);
      case SMOOTHED -> estimator.smoothed(job);
      case BLEND ->
          wanted.averagesPaperSelections() ? estimator.testedBlend(job) : estimator.blend(job);
    };
  }

  /** The critical values for a design, which needs no response. */
  public static CalibratedLadder calibrate(Dataset design, Options given, Job job) {
    Additivity.requireSurface(design, "a calibration");
    Options options = given.forPredictors(design.predictors().size());
    Dataset data = design.with(Role.RESPONSE, design.predictor(0));
    double[] periods = new double[options.predictors()];
    long seed = options.get(Option.SEED);
    TrainingRows.Survey survey;
    if (periods.length == 1) {
      survey = TrainingRows.ofCurve(data, periods, seed, FitSpec.LEAST_ADAPTIVE_ROWS, job);
    } else {
      PredictorChoice choice = PredictorChoice.of(data, periods, axis -> false, job.quiet());
      refuseRedundancy(choice);
      survey = TrainingRows.ofSurface(data, choice.space(), seed, job);
    }
    Plan plan = Plans.of(options, survey.distinct());
    ArrangedRows arranged = survey.arranged().get();
    boolean own = options.has(Option.BANDWIDTHS);
    BandwidthLadder ladder =
        own ? new BandwidthLadder(options.get(Option.BANDWIDTHS), false) : arranged.ladder(plan);
    return own || options.has(Option.AT)
        ? new CalibratedLadder(
            ladder, plan, arranged.criticalValues(options.get(Option.AT), ladder, plan, job))
        : CalibratedLadder.standard(ladder, plan, job);
  }

  private FixedModel fixed(Job job) {
    Bandwidth bandwidth = spec.get(Option.BANDWIDTH);
    IntToDoubleFunction ofLevel = level -> bandwidth.size();
    if (bandwidth.rule() == BandwidthRule.YU_JONES) {
      ArrangedRows arranged = arranging.get();
      // The best bandwidth grows with the fifth root of the variance.
      double designEffect =
          rows.data().hasClusterOrTime()
              ? arranged.noisePilot(job.quiet()).dependenceOf(spec.target(0), job.quiet()).near()
              : 1;
      double ofMean = PlugIn.bandwidth(arranged.sample()) * Math.pow(designEffect, 0.2);
      ofLevel = level -> YuJones.bandwidth(ofMean, spec.target(level), spec.get(Option.KERNEL));
    } else if (bandwidth.rule() == BandwidthRule.CAI_XU) {
      LineRows line = (LineRows) arranging.get();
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

  private BlendModel testedBlend(Job job) {
    SmoothedModel smoothed = smoothed(job);
    StoredCurves curves =
        averaged(smoothed.selection(), SelectionAverages::polynomials, job.quiet());
    return new BlendModel(spec, rows, curves, smoothed.localBandwidths(), smoothed.selection());
  }

  private BlendModel blend(Job job) {
    Blend blend = arranging.get().blend(spec.degrees(), spec.get(Option.KERNEL), job.part(0, 0.6));
    double[] knots = ShapeProjection.knots(spec, rows.region(), blend.knots());
    StoredCurves bandwidths =
        StoredCurves.of(rows.region(), knots, 1, shared -> blend.bandwidths(job.quiet()));
    double[][] curves = new double[levels][];
    double[][] errors = new double[levels][];
    Job ofLevels = job.part(0.6, 1);
    ofLevels.forEach(
        levels,
        level -> {
          Blend.Estimate estimate =
              blend.estimate(spec.target(level), ofLevels.share(level, levels));
          curves[level] = estimate.values();
          errors[level] =
              spec.has(Option.SHAPE) ? estimate.standardErrors().apply(0) : new double[0];
        });
    double[][] shaped =
        spec.has(Option.SHAPE)
            ? new ShapeProjection(spec, knots, blend.rangeOfY()).of(curves, errors, job.quiet())
            : curves;
    return new BlendModel(spec, rows, stored(knots, level -> shaped[level]), bandwidths, null);
  }

  private StoredCurves averaged(
      PointwiseModel selection, SelectionAverages.Average average, Job job) {
    LineRows line = (LineRows) rows.arranged(job);
    double[] anchors = SelectionAverages.anchors(line.unrolled());
    return stored(
        anchors,
        level ->
            average.at(
                anchors,
                new Sweep<>(line.problem(spec.plan(level)), selection.procedure(level, job)),
                job.share(level, levels)));
  }

  private StoredCurves stored(double[] knots, IntFunction<double[]> ofLevel) {
    return StoredCurves.of(rows.region(), knots, levels, ofLevel);
  }

  private static void warnOfThinTails(FitSpec spec, TrainingRows rows, Job job) {
    for (double tau : spec.levels()) {
      double tail = Numbers.tail(tau);
      if (tail < OUTER_TAIL && rows.used() * tail < QuantileProcessBuilder.FEW_TAIL_ROWS - 1e-9) {
        job.warn(
            "tail",
            "the tail has too few points for tau = "
                + Numbers.show(tau)
                + ": of "
                + rows.used()
                + " rows, about "
                + Numbers.show(Math.round(100.0 * rows.used() * tail) / 100.0)
                + " lie beyond it, so the curve is unreliable; fit without this level, and give it as tau to predict, which uses a fitted tail");
      }
    }
  }
}
