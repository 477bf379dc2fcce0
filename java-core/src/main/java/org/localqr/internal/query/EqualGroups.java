package org.localqr.internal.query;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.Hypothesis;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.Kind;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.inference.tests.ScoreTest;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Refitter;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.numeric.Numbers;
import org.localqr.internal.run.Job;

/**
 * Tests that groups have the same levels. Under that hypothesis, one model holds for all their
 * rows.
 */
public final class EqualGroups {
  private EqualGroups() {}

  static NamedColumns of(AnyFit fit, boolean hasTerm, Refitter refitter, Job job) {
    if (!fit.hasGroups()) {
      throw new LqrException(
          "the hypothesis \"equal\" compares groups, but the fit has none; fit with by, or test a category with \"flat\"");
    }
    requireSeveral(fit.models().models().count());
    if (hasTerm && fit.data().predictors().size() > 1) {
      throw new LqrException(
          "the hypothesis \"equal\" compares the whole models of the groups; leave term out");
    }
    // Rows that differ only in their group then get their stand-ins in one order.
    double[] groups = fit.data().get(Role.GROUP).values().values();
    int[] used = fit.usedRows();
    int[] order = Numbers.ascending(Numbers.at(groups, used));
    return tested(
        fit.data().select(Arrays.stream(order).map(i -> used[i]).toArray()),
        fit.spec(),
        refitter,
        job);
  }

  /** For groups that were fitted and saved apart. */
  public static Answer ofSeparate(List<FittedModel> groups, Refitter refitter, Job job) {
    requireSeveral(groups.size());
    Dataset data = Dataset.stacked(groups.stream().map(group -> group.rows().data()).toList());
    return Hypotheses.answer(
        tested(data, groups.get(0).spec(), refitter, job), Hypothesis.EQUAL, data);
  }

  private static void requireSeveral(long groups) {
    if (groups < 2) {
      throw new LqrException(
          "the hypothesis \"equal\" compares groups, but there are not two that could be fitted");
    }
  }

  /** One model could give each group a stretch of its own, however they differ. */
  private static void requireOverlap(Dataset data) {
    double[] groups = data.get(Role.GROUP).values().values();
    for (int axis = 0; axis < data.predictors().size(); axis++) {
      double[] x = data.predictor(axis).values().values();
      Map<Double, DoubleSummaryStatistics> ofGroups = new HashMap<>();
      IntStream.range(0, x.length)
          .filter(row -> !Double.isNaN(x[row]))
          .forEach(
              row ->
                  ofGroups
                      .computeIfAbsent(groups[row], group -> new DoubleSummaryStatistics())
                      .accept(x[row]));
      List<DoubleSummaryStatistics> ranges =
          ofGroups.values().stream()
              .sorted(Comparator.comparingDouble(DoubleSummaryStatistics::getMin))
              .toList();
      if (ranges.size() > 1
          && IntStream.range(1, ranges.size())
              .allMatch(i -> ranges.get(i).getMin() > ranges.get(i - 1).getMax())) {
        throw new LqrException(
            "the groups cannot be compared, as no two share any values of "
                + data.describe(axis)
                + "; for a change at one place, fit them together with breaks, and ask lqr_breaks");
      }
    }
  }

  private static NamedColumns tested(Dataset data, FitSpec spec, Refitter refitter, Job job) {
    requireOverlap(data);
    FittedModel pooled = refitter.fit(data.withoutGroups(), spec, job.part(0, 0.6).muted());
    Dataset own = pooled.model().rows().data();
    Variable group =
        new Variable(
            data.get(Role.GROUP).values(),
            "by",
            Argument.label(Kind.CATEGORY),
            null,
            data.labels());
    Dataset wider =
        new Dataset(
            Stream.concat(own.predictors().stream(), Stream.of(group)).toList(),
            own.others(),
            List.of());
    List<ScoreTest.Result> results = Hypotheses.testsOf(pooled, wider, job.part(0.6, 1)).equal();
    if (pooled.censoring().isEmpty() && Double.isNaN(results.get(0).pValue())) {
      throw new LqrException("the groups cannot be compared, as their predictors tell them apart");
    }
    return NamedColumns.ofRows(
        Hypotheses.COLUMNS,
        Hypotheses.rows(
            data.predictors().size() == 1 ? 0 : TermNames.ALL, spec.levels(), results, 1));
  }
}
