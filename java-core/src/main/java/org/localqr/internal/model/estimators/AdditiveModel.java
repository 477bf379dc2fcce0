package org.localqr.internal.model.estimators;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.distribution.Anchors;
import org.localqr.internal.distribution.PointMasses;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.Uncertainty;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.SummaryRows;
import org.localqr.internal.model.TermModel;
import org.localqr.internal.model.TrainingRows;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.Additive;
import org.localqr.internal.terms.ExplainedLoss;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.SumErrors;
import org.localqr.internal.terms.TableRows;

/** A model whose levels are sums over the predictors. It predicts without its data. */
public record AdditiveModel(FitSpec spec, TrainingRows rows, SumCurves curves)
    implements TermModel {

  static AdditiveModel fit(Dataset data, FitSpec spec, Job job) {
    long seed = spec.get(Option.SEED);
    TableRows table =
        TableRows.of(data, spec.periods(), seed, FitSpec.LEAST_ADAPTIVE_ROWS, job.part(0, 0.1));
    TrainingRows rows = new TrainingRows(data, table.axes(), seed, table.used(), table.dropped());
    Additive additive = new Additive(table, table.masses(), false, spec, job.part(0.1, 0.8));
    rows.store().put(Additive.class, settings(spec, table.axes()), job, additive);
    int count = spec.levels().length;
    List<Additive.Level> levels =
        IntStream.range(0, count)
            .mapToObj(k -> additive.level(spec.target(k), job.part(0.8, 1).share(k, count)))
            .toList();
    return new AdditiveModel(
        spec, rows, additive.curves(spec.levels(), levels, spec.get(Option.NONCROSSING)));
  }

  /** The estimator again, which errors and other levels need. It may be on the latent scale. */
  Additive estimator(boolean isLatent, Job job) {
    Supplier<Additive> fit =
        () -> {
          TableRows table = table(job.part(0, 0.1));
          return new Additive(table, table.masses(), isLatent, spec, job.part(0.1, 1));
        };
    return isLatent
        ? fit.get()
        : rows.store().get(Additive.class, settings(spec, curves.axes), job, fit);
  }

  @Override
  public double[][] evaluate(int level, Points points, int order, Job job) {
    int predictors = curves.axes.predictors();
    double[][] results = new double[order == 0 ? 1 : 1 + predictors][points.size()];
    job.forRows(
        points.size(),
        (from, to) -> {
          double[] point = new double[predictors];
          double[] slopes = new double[results.length - 1];
          for (int i = from; i < to; i++) {
            results[0][i] = curves.value(level, points.read(i, point));
            if (order > 0) {
              curves.gradient(level, point, slopes);
            }
            for (int axis = 0; axis < slopes.length; axis++) {
              results[1 + axis][i] = slopes[axis];
            }
          }
        });
    return results;
  }

  /**
   * Equal for models of the same rows that have one centre and spread, and treat their levels
   * alike.
   */
  private static List<?> settings(FitSpec spec, Axes axes) {
    return List.of(
        IntStream.range(0, axes.predictors()).mapToObj(axes::isCategory).toList(),
        spec.get(Option.KERNEL),
        spec.shape(),
        spec.get(Option.LOSS));
  }

  private TableRows table(Job job) {
    return TableRows.of(rows.data(), domain().periods(), rows.seed(), 1, job);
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
  public PointMasses masses(Job job) {
    return rows.store()
        .get(
            PointMasses.class, settings(spec, curves.axes), job, () -> table(job.quiet()).masses());
  }

  @Override
  public Anchors anchors(Job job) {
    return rows.store()
        .get(Anchors.class, settings(spec, curves.axes), job, () -> AdditiveAnchors.of(this, job));
  }

  @Override
  public SummaryRows summaryRows(Function<Points, double[][]> levels, Job job) {
    TableRows table = table(job);
    Points points = new Points(table.x());
    return SummaryRows.at(table.sample(), points, levels, points);
  }

  private SumErrors errors(int level, Job job) {
    LossFunction loss = spec.target(level);
    return rows.store()
        .get(
            SumErrors.class,
            List.of(settings(spec, curves.axes), loss),
            job,
            () -> estimator(false, job.part(0, 0.8)).level(loss, job.muted()).errors().get());
  }

  /** Only the errors of values are known. */
  @Override
  public Uncertainty uncertainty(int level, int order, Job job) {
    Objects.checkIndex(order, 1);
    SumErrors errors = errors(level, job);
    return (points, estimates, own) ->
        Uncertainty.Errors.unbiased(points.map(point -> errors.at(curves, level, point), own));
  }

  @Override
  public double term(int level, int axis, double x) {
    return curves.term(level, axis, x);
  }

  @Override
  public Uncertainty termUncertainty(int level, int axis, Job job) {
    SumErrors errors = errors(level, job);
    return (points, estimates, own) ->
        Uncertainty.Errors.unbiased(points.map(x -> errors.ofTerm(curves, level, axis, x[0]), own));
  }

  @Override
  public double[] explained(Job job) {
    TableRows table = table(job.part(0, 0.5));
    double[] mean = new double[domain().predictors()];
    for (int level = 0; level < levels(); level++) {
      Numbers.addMultiple(
          mean, 1.0 / levels(), ExplainedLoss.of(curves, level, spec.target(level), table, job));
    }
    return mean;
  }
}
