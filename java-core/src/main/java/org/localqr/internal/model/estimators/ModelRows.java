package org.localqr.internal.model.estimators;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.geometry.Points;
import org.localqr.internal.inference.tests.FittedEffects;
import org.localqr.internal.inference.tests.ScoredRows;
import org.localqr.internal.model.Model;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.run.Job;
import org.localqr.internal.terms.TableRows;

/** Puts the rows of any model in an order of their own, for tests. */
final class ModelRows {
  private ModelRows() {}

  static ScoredRows scored(
      Model model, Dataset data, Function<Points, FittedEffects> effectsAt, Job job) {
    model.rows().requireUsable(FitSpec.LEAST_ADAPTIVE_ROWS);
    FitSpec spec = model.spec();
    TableRows table =
        TableRows.of(
            data, Arrays.copyOf(spec.periods(), data.predictors().size()), spec, 1, job.quiet());
    return new ScoredRows(
        table.x(),
        table.sample(),
        model.masses(job.quiet()),
        effectsAt.apply(new Points(Arrays.copyOf(table.x(), model.domain().predictors()))),
        IntStream.range(0, model.levels()).mapToObj(spec::target).toList());
  }
}
