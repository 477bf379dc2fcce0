package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Axes;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.solver.LossFunction;
import org.localqr.internal.model.estimators.AdditiveModel;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.TableRows;

/** What each predictor adds to the levels of an additive model. Terms are given by their number. */
final class Terms {
  private static final int GRID_POINTS = 100;

  /** What a term explains is read from about this many rows. */
  private static final int MOST_ROWS = 100_000;

  private Terms() {}

  static void requireAdditive(FitSpec spec) {
    if (!spec.isAdditive()) {
      throw new LqrException("only an additive model has terms; fit with additive on");
    }
  }

  /** A row for each term, level and point. The "category" of a point is its number. */
  static NamedColumns table(Question question) {
    AdditiveModel model = (AdditiveModel) question.model();
    Axes axes = model.curves().axes;
    double[][] points =
        question.places().at().isEmpty() ? spanning(axes) : question.points().given().columns();
    question.places().remarks().omitted().forEach(axis -> points[axis] = new double[0]);
    Limits.require(
        "the number of points times the number of terms and levels",
        Stream.of(points).mapToLong(column -> column.length).sum() * model.levels(),
        Limits.RESULT_VALUES / 10);
    double confidence = question.options().get(Option.CONFIDENCE);
    List<SumMargins> margins =
        IntStream.range(0, model.levels())
            .mapToObj(
                k -> new SumMargins(model, k, confidence, question.job().share(k, model.levels())))
            .toList();
    List<double[]> rows = new ArrayList<>();
    for (int axis = 0; axis < points.length; axis++) {
      boolean isCategory = axes.isCategory(axis);
      for (int level = 0; level < model.levels(); level++) {
        question.job().checkCancelled();
        for (double x : points[axis]) {
          double estimate = Double.isNaN(x) ? x : model.curves().term(level, axis, x);
          double margin = Double.isNaN(x) ? x : margins.get(level).ofTerm(axis, x);
          rows.add(
              new double[] {
                axis,
                isCategory ? Double.NaN : x,
                isCategory && x >= 0 ? x : Double.NaN,
                model.spec().levels()[level],
                estimate,
                estimate - margin,
                estimate + margin
              });
        }
      }
    }
    return NamedColumns.ofRows(Query.TERM_COLUMNS, rows);
  }

  private static double[][] spanning(Axes axes) {
    double[][] points = new double[axes.predictors()][];
    Arrays.setAll(
        points,
        axis ->
            axes.isCategory(axis)
                ? axes.categories()[axis]
                : Numbers.thinned(axes.along(axis, GRID_POINTS), 0));
    return points;
  }

  /**
   * The terms from the strongest down. Each explains the share of the loss that it removes, when it
   * is added to all the others.
   */
  static NamedColumns ranking(Question question) {
    AdditiveModel model = (AdditiveModel) question.model();
    TableRows table = model.table(question.job().part(0, 0.5));
    double[][] shares =
        question.part(0.5, 1).byLevel((level, job) -> explained(model, table, level, job));
    return NamedColumns.ofRows(
        List.of("term", "explained"),
        IntStream.range(0, table.x().length)
            .mapToObj(
                axis ->
                    new double[] {
                      axis, Stream.of(shares).mapToDouble(own -> own[axis]).average().orElseThrow()
                    })
            .sorted(Comparator.comparingDouble(row -> -row[1]))
            .toList());
  }

  private static double[] explained(AdditiveModel model, TableRows table, int level, Job job) {
    LossFunction target = model.spec().target(level);
    Points points = new Points(table.x());
    double[] point = new double[table.x().length];
    double[] values = new double[point.length];
    double[] without = new double[point.length];
    double with = 0;
    for (int row = 0; row < table.size(); row += 1 + table.size() / MOST_ROWS) {
      job.checkCancelled();
      double y = table.sample().y()[row];
      double weight = table.sample().weight(row);
      with += weight * target.of(y - model.curves().value(level, points.read(row, point)));
      model.curves().withoutEach(level, point, values);
      for (int axis = 0; axis < point.length; axis++) {
        without[axis] += weight * target.of(y - values[axis]);
      }
    }
    double least = with;
    return Arrays.stream(without).map(loss -> loss > least ? 1 - least / loss : 0).toArray();
  }
}
