package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.localqr.LqrException;
import org.localqr.internal.data.BadRow;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.Partition;
import org.localqr.internal.data.Role;
import org.localqr.internal.geometry.Projection;
import org.localqr.internal.model.Evidence;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.Refitter;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.options.Additivity;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.model.options.Plans;
import org.localqr.internal.paper.BandwidthLadder;
import org.localqr.internal.paper.Plan;
import org.localqr.internal.paper.calibration.CalibratedLadder;
import org.localqr.internal.run.Job;

/** The one place that picks an estimator: data and options in, a fitted model out. */
public final class Estimator {
  /** For rows that have passed the checks of a fit. */
  public static final Refitter REFITTER =
      new Refitter() {
        @Override
        public FittedModel fit(Dataset data, FitSpec spec, Job job) {
          return fitRows(data, spec, job);
        }

        @Override
        public GroupedModel fitGroups(Dataset data, FitSpec spec, Job job) {
          return fitEach(data, spec, Column.of(), job);
        }
      };

  private Estimator() {}

  public static FittedModel fit(Dataset data, FitSpec wanted, Job job) {
    check(data, wanted, job);
    return fitRows(data, wanted, job);
  }

  /** Fits each group on its own. One that cannot be fitted keeps the reason. */
  public static GroupedModel fitGroups(Dataset data, FitSpec spec, Job job) {
    return fitGroups(data, spec, Column.of(), job);
  }

  /** The same, where a reason names a row by the user's number for it, if there is one. */
  public static GroupedModel fitGroups(Dataset data, FitSpec spec, Column rowNumbers, Job job) {
    if (data.labels().isEmpty()) {
      throw new LqrException("by has no group: it is empty, or all its values are missing");
    }
    check(data, spec, job);
    return fitEach(data, spec, rowNumbers, job);
  }

  private static GroupedModel fitEach(Dataset data, FitSpec spec, Column rowNumbers, Job job) {
    List<String> labels = data.labels();
    Partition partition = GroupedModel.partitionOf(data);
    IntFunction<Dataset> ofGroup = data.split(() -> partition);
    List<GroupedModel.Group> groups =
        job.mapGroups(
            labels.size(),
            (group, own) -> {
              try {
                FittedModel model = fitRows(ofGroup.apply(group), spec, own);
                return new GroupedModel.Group(model.rows().used(), "", () -> model);
              } catch (LqrException e) {
                LqrException named =
                    BadRow.renumbered(BadRow.inWhole(e, partition.rows(group)), rowNumbers);
                return GroupedModel.Group.failed(
                    labels.get(group), String.valueOf(named.getMessage()));
              }
            });
    int[] failed =
        IntStream.range(0, groups.size()).filter(g -> !groups.get(g).isFitted()).toArray();
    if (failed.length == groups.size()) {
      throw new LqrException("no group could be fitted: " + groups.get(0).problem());
    }
    if (failed.length > 0) {
      job.warn(
          "groups",
          failed.length
              + " of the "
              + groups.size()
              + " groups could not be fitted, first \""
              + labels.get(failed[0])
              + "\": "
              + groups.get(failed[0]).problem());
    }
    int dropped =
        groups.stream()
            .filter(GroupedModel.Group::isFitted)
            .mapToInt(group -> group.model().get().rows().dropped())
            .sum();
    return new GroupedModel(data, () -> partition, groups, dropped + partition.ungrouped());
  }

  /** The checks that groups share, so that each names a row of the whole data, and speaks once. */
  private static void check(Dataset data, FitSpec wanted, Job job) {
    UnitCheck.check(data, wanted, job);
    InputChecks.check(data, wanted);
    Marks.check(data);
    DataWarnings.warnOfLookalikes(data, job);
    DataWarnings.warnOfMissingPredictors(data, wanted, job);
  }

  private static FittedModel fitRows(Dataset data, FitSpec wanted, Job job) {
    return Marks.areIn(data)
        ? CensoredEstimator.fit(data, wanted, Estimator::fitSeen, job)
        : fitSeen(data, wanted, job);
  }

  private static FittedModel fitSeen(Dataset data, FitSpec wanted, Job job) {
    InputChecks.warnOfThinPieces(data, wanted, job);
    try {
      FittedModel fit =
          wanted.isSurface()
              ? surface(data, wanted, job)
              : FittedModel.of(
                  wanted.isCurve() ? curve(data, wanted, job) : sum(data, wanted, job));
      DataWarnings.warnOfHeavyWeights(data, wanted, job);
      return fit;
    } catch (LqrException e) {
      throw DataWarnings.explained(e, data, wanted);
    }
  }

  private static Model sum(Dataset data, FitSpec wanted, Job job) {
    Model model = AdditiveModel.fit(data, wanted, job);
    Evidence.warnIfLittle(wanted, model.rows(), job);
    return model;
  }

  private static Model curve(Dataset data, FitSpec wanted, Job job) {
    int least = wanted.hasGivenBandwidth() ? 1 : FitSpec.LEAST_ADAPTIVE_ROWS;
    return LocalEstimator.fit(
        NewRows.ofCurve(data, wanted.periods(), wanted.get(Option.SEED), least, job), wanted, job);
  }

  private static FittedModel surface(Dataset data, FitSpec wanted, Job job) {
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
    Projection projection = new Projection(choice.space(), choice.axes());
    Dataset kept = data.withOnly(choice.axes());
    FitSpec spec = wanted.withOnly(choice.axes(), projection.bandwidthUnit());
    Model model =
        spec.isCurve()
            ? curve(kept, spec, job)
            : LocalEstimator.fit(
                NewRows.ofSurface(kept, choice.space().of(projection), seed, job), spec, job);
    TrainingRows rows =
        new TrainingRows(data, choice.space(), seed, model.rows().used(), model.rows().dropped());
    return new FittedModel(wanted, rows, projection, model);
  }

  /** Critical values hold for one number of predictors. */
  private static void refuseRedundancy(PredictorChoice choice) {
    if (choice.redundancy().isPresent()) {
      throw new LqrException(
          choice.redundancy().get() + "; for a calibration, leave out what adds nothing");
    }
  }

  /** The critical values for a design, which needs no response. */
  public static CalibratedLadder calibrate(Dataset design, Options given, Job job) {
    Additivity.requireSurface(design, "a calibration");
    Options options = given.forPredictors(design.predictors().size());
    Dataset data = design.with(Role.RESPONSE, design.predictor(0));
    double[] periods = new double[options.predictors()];
    long seed = options.get(Option.SEED);
    NewRows rows;
    if (periods.length == 1) {
      rows = NewRows.ofCurve(data, periods, seed, FitSpec.LEAST_ADAPTIVE_ROWS, job);
    } else {
      PredictorChoice choice = PredictorChoice.of(data, periods, axis -> false, job.quiet());
      refuseRedundancy(choice);
      rows = NewRows.ofSurface(data, choice.space(), seed, job);
    }
    Plan plan = Plans.of(options, rows.distinct());
    ArrangedRows arranged = rows.arranged().get();
    boolean own = options.has(Option.BANDWIDTHS);
    BandwidthLadder ladder =
        own ? new BandwidthLadder(options.get(Option.BANDWIDTHS), false) : arranged.ladder(plan);
    return own || options.has(Option.AT)
        ? new CalibratedLadder(
            ladder, plan, arranged.criticalValues(options.get(Option.AT), ladder, plan, job))
        : CalibratedLadder.standard(ladder, plan, job);
  }
}
