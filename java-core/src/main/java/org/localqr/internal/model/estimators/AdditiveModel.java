package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.localqr.Link;
import org.localqr.Loss;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.AxisPair;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Break;
import org.localqr.internal.inference.JointUncertainty;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.model.TermModel;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.ExplainedLoss;
import org.localqr.internal.terms.LevelErrors;
import org.localqr.internal.terms.Remainder;
import org.localqr.internal.terms.RemainderFit;
import org.localqr.internal.terms.SharedErrors;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.TableRows;
import org.localqr.internal.terms.TermContrasts;
import org.localqr.internal.terms.TermEffects;
import org.localqr.internal.terms.TermEstimator;

/**
 * A model whose levels are sums of terms, and perhaps a remainder. It predicts without its data.
 */
public record AdditiveModel(
    FitSpec spec,
    TrainingRows rows,
    SumCurves curves,
    @Nullable Remainder remainder,
    @Nullable Kept kept)
    implements TermModel {
  /** A point may cost a walk through a forest, so a task has fewer of them than usual. */
  private static final int POINTS_PER_TASK = 1024;

  /** What a compact one has in the place of its rows. */
  public record Kept(Frozen<LevelErrors> frozen, double[] explained, String misfit) {}

  /** All of a fit but its levels. */
  record Draft(FitSpec spec, TrainingRows rows, TermEstimator estimator) {
    AdditiveModel withLevels(Job job) {
      TermEstimator.Levels levels = estimator.levels(spec, estimator.remainder(), job);
      return new AdditiveModel(spec, rows, levels.terms(), levels.remainder(), null);
    }
  }

  static AdditiveModel fit(Dataset data, FitSpec wanted, Job job) {
    return draft(data, wanted, job.part(0, 0.8)).withLevels(job.part(0.8, 1));
  }

  static Draft draft(Dataset data, FitSpec wanted, Job job) {
    TableRows table = TableRows.of(data, wanted, FitSpec.LEAST_ADAPTIVE_ROWS, job.part(0, 0.1));
    TrainingRows rows =
        new TrainingRows(
            data, table.axes(), wanted.get(Option.SEED), table.used(), table.dropped());
    wanted
        .get(Option.INTERACTIONS)
        .named()
        .forEach(pair -> InputChecks.checkPair(pair, table, data, job));
    TermEstimator estimator = new TermEstimator(table, wanted, job.part(0.1, 1));
    FitSpec spec = wanted.with(estimator.link());
    rows.store().put(TermEstimator.class, settings(spec, table.axes()), job, estimator);
    rows.store().put(PointMasses.class, settings(spec, table.axes()), job, estimator.masses());
    warnOfConcurvity(estimator.confounded(), data, job);
    return new Draft(spec, rows, estimator);
  }

  private static void warnOfConcurvity(List<int[]> pairs, Dataset data, Job job) {
    if (!pairs.isEmpty()) {
      job.warn(
          "columns",
          "the data cannot tell the effect of "
              + data.name(pairs.get(0)[0])
              + " from that of "
              + data.name(pairs.get(0)[1])
              + (pairs.size() == 1
                  ? ""
                  : pairs.size() == 2
                      ? " (nor those of one more pair)"
                      : " (nor those of " + (pairs.size() - 1) + " more pairs)")
              + "; their sum is known, but each term alone has a wide band, and so has a point"
              + " that combines them in a new way");
    }
  }

  /**
   * The estimator again, which errors and other levels need. A model that an earlier release saved
   * gets today's, so its bands reach from its own curves to those.
   */
  TermEstimator estimator(Job job) {
    return rows.store()
        .get(
            TermEstimator.class,
            settings(spec, curves.axes),
            job,
            () -> refitted(table(job.part(0, 0.1)), job.part(0.1, 1)));
  }

  /** Errors are of the stored terms, so if today's search finds other pairs, it is told these. */
  private TermEstimator refitted(TableRows table, Job job) {
    FitSpec own = spec.with(curves.response.isLog ? Link.LOG : Link.IDENTITY);
    TermEstimator found = new TermEstimator(table, own, job);
    return found.pairs().equals(pairs())
        ? found
        : new TermEstimator(table, own.withPairs(pairs()), job.quiet());
  }

  /** Slopes are those of the terms, as the remainder moves in steps. */
  @Override
  public double[][][] evaluateAll(Points points, int order, Job job) {
    if (order > 0 && remainder != null) {
      job.warn(
          "slopes",
          "these are the slopes of the fit's terms; it also has a remainder, which moves in steps and has none. With interactions \"pairs\", slopes are those of the whole prediction");
    }
    int predictors = curves.axes.predictors();
    double[][][] results = new double[levels()][order == 0 ? 1 : 1 + predictors][points.size()];
    job.forRanges(
        points.size(),
        POINTS_PER_TASK,
        (from, to) -> {
          double[] point = new double[predictors];
          double[] sums = new double[results.length];
          double[] slopes = new double[order == 0 ? 0 : predictors];
          Remainder.Reader beyond = remainder == null ? null : remainder.new Reader();
          for (int i = from; i < to; i++) {
            points.read(i, point);
            Arrays.setAll(sums, level -> curves.sumAt(level, point));
            if (beyond != null) {
              beyond.complete(point, sums);
            }
            for (int level = 0; level < sums.length; level++) {
              results[level][0][i] = curves.response.value(sums[level]);
              if (order > 0) {
                curves.gradient(level, point, slopes);
              }
              for (int axis = 0; axis < slopes.length; axis++) {
                results[level][1 + axis][i] = slopes[axis];
              }
            }
          }
        });
    return results;
  }

  @Override
  public Model forChecks(Job job) {
    if (remainder == null || kept != null) {
      return this;
    }
    return estimator(job)
        .remainder()
        .<Model>map(
            fit -> new AdditiveModel(spec, rows, curves, remainder.using(fit.treesWithout()), null))
        .orElse(this);
  }

  /**
   * Equal for models of the same rows that have one centre and spread, and treat their levels
   * alike.
   */
  private static List<?> settings(FitSpec spec, Axes axes) {
    return List.of(
        IntStream.range(0, axes.predictors()).mapToObj(axes::isCategory).toList(),
        IntStream.range(0, axes.predictors()).mapToObj(axis -> spec.smoothing(axis).key()).toList(),
        spec.shape(),
        spec.get(Option.LOSS),
        spec.get(Option.LINK) == Link.LOG,
        spec.get(Option.MISSING),
        spec.get(Option.INTERACTIONS));
  }

  @Override
  public List<?> identity() {
    double[] numbers = Numbers.joined(spec.levels(), spec.get(Option.BOUNDS));
    return List.of(
        settings(spec, curves.axes),
        Arrays.stream(numbers).boxed().toList(),
        spec.get(Option.NONCROSSING),
        version());
  }

  private TableRows table(Job job) {
    return TableRows.of(rows.data(), spec, 1, job);
  }

  @Override
  public boolean isStored() {
    return true;
  }

  @Override
  public double[][][] endSlopes(Job job) {
    return EndSlopes.ofTerms(spec, curves, job);
  }

  @Override
  public Optional<Model> compact(String misfit, Job job) {
    List<LevelErrors> errors =
        IntStream.range(0, levels())
            .mapToObj(level -> errors(level, job.part(0, 0.5).share(level, levels())))
            .toList();
    SharedErrors shared = errors.get(0).shared().thinned();
    TermEstimator estimator = estimator(job.quiet());
    Optional<RemainderFit> pooled =
        Optional.ofNullable(remainder)
            .map(own -> estimator.compactRemainder(table(job.quiet()), job.part(0.5, 0.7)));
    Anchors anchors =
        spec.get(Option.LOSS) == Loss.SQUARED
            ? null
            : pooled.isEmpty() && estimator.remainder().isEmpty()
                ? anchors(job.part(0.7, 0.9))
                : AdditiveAnchors.of(this, pooled, job.part(0.7, 0.9));
    Frozen<LevelErrors> frozen =
        new Frozen<>(
            masses(job.quiet()), anchors, errors.stream().map(own -> own.thinned(shared)).toList());
    return Optional.of(
        new AdditiveModel(
            spec,
            rows.discarded(),
            curves,
            pooled.isEmpty() ? null : estimator.levels(spec, pooled, job.quiet()).remainder(),
            new Kept(frozen, explained(job.part(0.9, 1)), misfit)));
  }

  @Override
  public Optional<String> knownMisfit() {
    return Optional.ofNullable(kept).map(Kept::misfit).filter(text -> !text.isEmpty());
  }

  @Override
  public PointMasses masses(Job job) {
    if (kept != null) {
      return kept.frozen.masses();
    }
    return rows.store()
        .get(
            PointMasses.class,
            settings(spec, curves.axes),
            job,
            () -> table(job.quiet()).masses(spec));
  }

  @Override
  public Anchors anchors(Job job) {
    if (kept != null) {
      return kept.frozen.anchors();
    }
    Anchors anchors =
        rows.store()
            .get(
                Anchors.class,
                settings(spec, curves.axes),
                job,
                () ->
                    AdditiveAnchors.of(
                        this, estimator(job.part(0, 0.4)).remainder(), job.part(0.4, 1)));
    return remainder == null
        ? anchors
        : anchors.with(((AdditiveAnchors) anchors.curves()).using(remainder.trees()));
  }

  @Override
  public SummaryRows summaryRows(Function<Points, double[][]> levels, Job job) {
    TableRows table = table(job);
    Points points = new Points(table.x());
    return SummaryRows.at(table.sample(), points, levels, points);
  }

  private LevelErrors errors(int level, Job job) {
    if (kept != null) {
      return kept.frozen.errors().get(level);
    }
    LossFunction loss = spec.target(level);
    return rows.store()
        .get(
            LevelErrors.class,
            List.of(settings(spec, curves.axes), loss),
            job,
            () -> estimator(job.part(0, 0.8)).errors(loss, job.part(0.8, 1)));
  }

  /** Only the errors of values are known. */
  @Override
  public Uncertainty uncertainty(int level, int order, Job job) {
    Objects.checkIndex(order, 1);
    return errors(level, job)
        .ofLevel(
            remainder == null ? point -> Remainder.Effect.NONE : remainder.effects(curves, level));
  }

  @Override
  public JointUncertainty jointUncertainty(int order, double sharpness, Job job) {
    // The levels share what the first one works out.
    LevelErrors first = errors(0, job.share(0, levels()));
    return new TermContrasts(
        curves,
        remainder,
        spec.levels(),
        job.part(1.0 / levels(), 1)
            .map(levels(), (level, own) -> level == 0 ? first : errors(level, own)));
  }

  @Override
  public ScoredRows scoredRows(Dataset data, Job job) {
    return ModelRows.scored(
        this, data, points -> new TermEffects(curves, points, job.quiet()), job);
  }

  @Override
  public boolean mayLackInteraction(Job job) {
    return kept == null && estimator(job).mayLackInteraction;
  }

  @Override
  public List<Break> breaks(Job job) {
    return estimator(job).breaks();
  }

  @Override
  public List<AxisPair> pairs() {
    return curves.pairAxes();
  }

  @Override
  public double term(int level, int term, int order, double... x) {
    int pair = term - curves.parts.size();
    if (pair < 0) {
      return order == 0 ? curves.term(level, term, x[0]) : curves.termSlope(level, term, x[0]);
    }
    return order == 0
        ? curves.pairTerm(level, pair, x[0], x[1])
        : curves.pairSlope(level, pair, x[0], x[1]);
  }

  @Override
  public Uncertainty termUncertainty(int level, int term, int order, Job job) {
    return errors(level, job).ofTerm(curves, level, term, order);
  }

  @Override
  public OptionalDouble remainderExplains() {
    return remainder == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(remainder.local().explained());
  }

  @Override
  public boolean hasGaps(int axis) {
    return curves.parts.get(axis).hasGaps();
  }

  @Override
  public double[] explained(Job job) {
    if (kept != null) {
      return kept.explained;
    }
    TableRows table = table(job.part(0, 0.5));
    double[] mean = new double[domain().predictors() + pairs().size()];
    for (int level = 0; level < levels(); level++) {
      Numbers.addMultiple(
          mean, 1.0 / levels(), ExplainedLoss.of(curves, level, spec.target(level), table, job));
    }
    return mean;
  }
}
