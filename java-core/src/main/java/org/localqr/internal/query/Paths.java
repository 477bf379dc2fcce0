package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.LqrException;
import org.localqr.internal.data.Limits;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.local.PathStep;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.LocalModel;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/** The bandwidths that a model considers at each point, and the one that it uses. */
final class Paths {
  /** A generous count of the values for one point and level, to refuse an oversized table early. */
  private static final int VALUES_PER_POINT = 1000;

  private Paths() {}

  static NamedColumns bandwidths(Question question) {
    AskedPoints points = question.points();
    return points
        .table(question.fit().spec().levels())
        .with(
            "bandwidth",
            points.spread(
                question.byLevel(
                    (level, job) -> bandwidths(question.fit(), level, points.known(), job))));
  }

  /** In the user's units, at points that have the model's own predictors. */
  static double[] bandwidths(FittedModel fit, int level, Points points, Job job) {
    double unit = fit.projection().bandwidthUnit();
    return Arrays.stream(local(fit).bandwidths(level, points, job))
        .map(own -> own / unit)
        .toArray();
  }

  private static LocalModel local(FittedModel fit) {
    return fit.model()
        .asLocal()
        .orElseThrow(
            () ->
                new LqrException(
                    "an additive model has no bandwidth at a point, as each term has its own smoothness; lqr_terms shows them"));
  }

  static NamedColumns steps(Question question) {
    FittedModel model = question.fit();
    Points points = question.points().complete();
    Limits.require(
        "the number of points times the number of levels",
        (long) points.size() * model.levels(),
        Limits.RESULT_VALUES / VALUES_PER_POINT);
    List<IntFunction<List<PathStep>>> paths =
        IntStream.range(0, model.levels())
            .mapToObj(
                level ->
                    local(model)
                        .paths(
                            level,
                            model.projection().of(points),
                            question.job().share(level, model.levels())))
            .toList();
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < points.size(); i++) {
      for (int level = 0; level < model.levels(); level++) {
        for (PathStep step : paths.get(level).apply(i)) {
          double[] row = {
            model.spec().levels()[level],
            step.degree(),
            step.index() + 1,
            step.bandwidth() / model.projection().bandwidthUnit(),
            step.estimate(),
            step.selected() ? 1 : 0,
            step.test().statistic(),
            step.test().criticalValue(),
            step.test().scale()
          };
          rows.add(Numbers.joined(points.get(i), row));
        }
      }
    }
    Stream<String> names =
        Stream.concat(
            IntStream.range(0, model.domain().predictors())
                .mapToObj(axis -> NamedColumns.numbered("x", axis)),
            Stream.of(
                "tau",
                "degree",
                "k",
                "bandwidth",
                "estimate",
                "selected",
                "statistic",
                "critical_value",
                "scale"));
    return NamedColumns.ofRows(names.toList(), rows);
  }
}
