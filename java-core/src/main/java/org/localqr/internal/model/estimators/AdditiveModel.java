package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.localqr.Kernel;
import org.localqr.Loss;
import org.localqr.LqrException;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.geometry.Line;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.ShapeSigns;
import org.localqr.internal.run.Cache;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.Additive;
import org.localqr.internal.terms.SumCurves;
import org.localqr.internal.terms.TableRows;

/** A model whose levels are sums over the predictors. It predicts without its data. */
public record AdditiveModel(FitSpec spec, TrainingRows rows, SumCurves curves) implements Model {
  private static final Cache<Key, Additive> ESTIMATORS = Cache.ofBytes(Additive::bytes);

  /** Equal for models that have the same centre and spread, and treat their levels alike. */
  public record Key(
      TrainingRows.Key rows,
      List<Boolean> areCategories,
      Kernel kernel,
      List<ShapeSigns> shape,
      Loss loss) {}

  static AdditiveModel fit(Dataset data, FitSpec spec, Job job) {
    long seed = spec.get(Option.SEED);
    TableRows table =
        TableRows.of(data, spec.periods(), seed, FitSpec.LEAST_ADAPTIVE_ROWS, job.part(0, 0.1));
    TrainingRows rows = new TrainingRows(data, table.axes(), seed, table.used(), table.dropped());
    Additive additive = new Additive(table, table.masses(), false, spec, job.part(0.1, 0.8));
    int count = spec.levels().length;
    List<Additive.Level> levels =
        IntStream.range(0, count)
            .mapToObj(k -> additive.level(spec.target(k), job.part(0.8, 1).share(k, count)))
            .toList();
    return new AdditiveModel(
        spec, rows, additive.curves(spec.levels(), levels, spec.get(Option.NONCROSSING)));
  }

  public Key key(Job job) {
    return new Key(
        rows.key(job),
        IntStream.range(0, curves.axes.predictors()).mapToObj(curves.axes::isCategory).toList(),
        spec.get(Option.KERNEL),
        spec.shape(),
        spec.get(Option.LOSS));
  }

  /** The estimator again, which errors and other levels need. It may be on the latent scale. */
  public Additive estimator(boolean isLatent, Job job) {
    Supplier<Additive> fit =
        () -> {
          TableRows table = rows.table(job.part(0, 0.1));
          return new Additive(table, table.masses(), isLatent, spec, job.part(0.1, 1));
        };
    return isLatent ? fit.get() : ESTIMATORS.get(key(job), fit);
  }

  /** The usable rows, in an order that does not depend on the one in which they were given. */
  public TableRows table(Job job) {
    return rows.table(job);
  }

  /** The term of one numeric predictor, as a model along a line. */
  public BlendModel alone(int axis) {
    Line line = curves.axes.line(axis);
    double[] knots = curves.parts.get(axis).knots();
    StoredCurves terms =
        StoredCurves.of(
            line,
            knots,
            levels(),
            k -> Arrays.stream(knots).map(x -> curves.term(k, axis, x)).toArray());
    TrainingRows own = new TrainingRows(Dataset.of(List.of()), line, 0, rows.used(), 0);
    return new BlendModel(spec.alone(axis), own, terms, terms, null);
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

  @Override
  public double[] bandwidths(int level, Points points, Job job) {
    throw withoutBandwidths();
  }

  @Override
  public IntFunction<List<PathStep>> paths(int level, Points points, Job job) {
    throw withoutBandwidths();
  }

  private static LqrException withoutBandwidths() {
    return new LqrException(
        "an additive model has no bandwidth at a point, as each term has its own smoothness; lqr_terms shows them");
  }
}
