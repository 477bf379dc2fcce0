package org.localqr.internal.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.localqr.Hypothesis;
import org.localqr.LqrException;
import org.localqr.internal.data.Argument;
import org.localqr.internal.data.Dataset;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Names;
import org.localqr.internal.geometry.Domain;
import org.localqr.internal.inference.tests.ScoreTest;
import org.localqr.internal.inference.tests.TermTests;
import org.localqr.internal.model.Evidence;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.Refitter;
import org.localqr.internal.model.options.FitSpec;
import org.localqr.internal.model.options.Option;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.run.Job;

/** Tests of the terms of a fit. */
public final class Hypotheses {
  public static final List<Option<?>> OPTIONS = List.of(Option.HYPOTHESIS, Option.THREADS);

  public static final List<String> COLUMNS =
      List.of("term", "hypothesis", "tau", "statistic", "p_value");

  private final Hypothesis hypothesis;

  /** The predictors of each term that was asked for. None stand for all terms. */
  private final List<Set<Integer>> asked;

  private Hypotheses(Hypothesis hypothesis, List<Set<Integer>> asked) {
    this.hypothesis = hypothesis;
    this.asked = asked;
  }

  /** The checks that need no data. */
  public static void check(FitSpec spec, Options options) {
    OPTIONS.forEach(options::get);
    if (options.get(Option.HYPOTHESIS) == Hypothesis.PARALLEL && spec.levels().length < 2) {
      throw new LqrException(
          "the hypothesis \"parallel\" compares levels, but the fit has only one; fit several with tau");
    }
  }

  /** Of the terms with these names, or else of every term. */
  public static Answer of(
      AnyFit fit, List<String> terms, Options options, Refitter refitter, Job job) {
    check(fit.spec(), options);
    Hypothesis hypothesis = options.get(Option.HYPOTHESIS);
    Hypotheses tests =
        new Hypotheses(
            hypothesis,
            terms.stream().map(name -> TermNames.predictorsOf(name, fit.data())).toList());
    NamedColumns table;
    if (hypothesis == Hypothesis.EQUAL) {
      table = EqualGroups.of(fit, !terms.isEmpty(), refitter, job);
    } else {
      tests.requireTestable(fit, terms);
      table = fit.byGroup(COLUMNS, tests::ofTerms, job);
    }
    return answer(table, hypothesis, fit.data());
  }

  static Answer answer(NamedColumns table, Hypothesis hypothesis, Dataset data) {
    return Answer.of(table, data).with("hypothesis", code -> Argument.label(hypothesis));
  }

  /** By its code, each term's p-value for being flat at all levels. */
  static Map<Double, Double> ofAnyEffect(FittedModel fit, Job job) {
    return new Hypotheses(Hypothesis.FLAT, List.of())
        .ofTerms(fit, job).stream()
            .collect(
                Collectors.groupingBy(
                    row -> row[0],
                    Collectors.collectingAndThen(
                        Collectors.toList(),
                        rows ->
                            ScoreTest.simes(
                                rows.stream()
                                    .mapToDouble(row -> row[COLUMNS.indexOf("p_value")])
                                    .toArray()))));
  }

  /** In the user's numbers for the predictors. */
  private static List<int[]> termsOf(FittedModel fit) {
    return Stream.concat(
            IntStream.range(0, fit.domain().predictors()).mapToObj(axis -> new int[] {axis}),
            fit.model().asTerms().stream()
                .flatMap(terms -> terms.pairs().stream())
                .map(pair -> new int[] {pair.first(), pair.second()}))
        .toList();
  }

  private static Set<Integer> setOf(int[] axes) {
    return Arrays.stream(axes).boxed().collect(Collectors.toSet());
  }

  /** Why a term cannot have the hypothesis, or empty. */
  private String objection(int[] axes, Domain domain) {
    if (hypothesis != Hypothesis.LINEAR) {
      return "";
    }
    return axes.length > 1
        ? "is a pair"
        : domain.isCategory(axes[0])
            ? "holds categories"
            : domain.periods()[axes[0]] > 0 ? "has a period" : "";
  }

  private void requireTestable(AnyFit fit, List<String> names) {
    Domain domain = fit.models().typical().domain();
    List<int[]> all = fit.models().models().flatMap(model -> termsOf(model).stream()).toList();
    for (int i = 0; i < names.size(); i++) {
      String name = Names.quoted(names.get(i));
      Set<Integer> wanted = asked.get(i);
      int[] axes =
          all.stream()
              .filter(own -> setOf(own).equals(wanted))
              .findFirst()
              .orElseThrow(
                  () ->
                      new LqrException(
                          "the fit has no term "
                              + name
                              + "; name that pair in interactions to test it"));
      if (!objection(axes, domain).isEmpty()) {
        throw new LqrException(
            "the hypothesis \"linear\" is for a number without a period, but "
                + name
                + " "
                + objection(axes, domain));
      }
    }
    if (all.stream().noneMatch(axes -> objection(axes, domain).isEmpty())) {
      throw new LqrException(
          "the hypothesis \"linear\" is for a number without a period, but "
              + Names.quoted(fit.data().name(0))
              + " "
              + objection(all.get(0), domain)
              + (domain.predictors() > 1 ? ", and no other predictor is one" : ""));
    }
  }

  static TermTests testsOf(FittedModel fit, Dataset data, Job job) {
    Evidence.warnIfLittle(fit.model(), false, job);
    Domain domain = fit.model().domain();
    return new TermTests(
        fit.model().scoredRows(data, job),
        axis -> axis == domain.predictors() || domain.isCategory(axis),
        data.predictors().size() > domain.predictors(),
        fit.followUp().along(fit.projection().axes()),
        job);
  }

  private List<double[]> ofTerms(FittedModel fit, Job job) {
    List<int[]> all = termsOf(fit);
    int[] wanted =
        IntStream.range(0, all.size())
            .filter(
                term ->
                    objection(all.get(term), fit.domain()).isEmpty()
                        && (asked.isEmpty() || asked.contains(setOf(all.get(term)))))
            .toArray();
    TermTests tests = testsOf(fit, fit.model().rows().data(), job.part(0, 0.4));

    List<List<ScoreTest.Result>> results =
        job.part(0.4, 1)
            .map(
                wanted.length,
                (i, own) -> {
                  own.checkCancelled();
                  int term =
                      wanted[i] < fit.domain().predictors()
                          ? fit.projection().placeOf(wanted[i])
                          : wanted[i];
                  if (term < 0) {
                    return Collections.nCopies(
                        hypothesis == Hypothesis.PARALLEL ? 1 : fit.levels(),
                        ScoreTest.Result.NONE);
                  }
                  return hypothesis == Hypothesis.FLAT
                      ? tests.flat(term)
                      : hypothesis == Hypothesis.LINEAR
                          ? tests.linear(term)
                          : List.of(tests.parallel(term));
                });
    if (fit.model().asTerms().filter(terms -> terms.remainderExplains().isPresent()).isPresent()) {
      job.warn(
          "remainder",
          "these tests are of the fit's terms; it also has a remainder, through which a predictor may act although its own term is flat");
    }
    int predictors = fit.domain().predictors();
    List<double[]> rows = new ArrayList<>();
    List<String> untested = new ArrayList<>();
    for (int i = 0; i < wanted.length; i++) {
      int code = TermNames.code(all.get(wanted[i]), predictors);
      // A pair that was found is the best of all pairs, so its p-value is Bonferroni's.
      boolean wasSought =
          code >= predictors
              && hypothesis == Hypothesis.FLAT
              && fit.spec().get(Option.INTERACTIONS).seeksPairs();
      double[] taus =
          hypothesis == Hypothesis.PARALLEL ? new double[] {Double.NaN} : fit.spec().levels();
      rows.addAll(
          rows(code, taus, results.get(i), wasSought ? predictors * (predictors - 1) / 2 : 1));

      if (results.get(i).stream().allMatch(result -> Double.isNaN(result.pValue()))) {
        untested.add(Names.shown(TermNames.name(fit.rows().data(), code)));
      }
    }
    if (!untested.isEmpty()) {
      job.warn(
          "columns",
          "there is no test for "
              + Names.listed(untested.stream())
              + ": it has too few distinct values"
              + (fit.censoring().isEmpty() ? "" : " that can be seen")
              + ", or the other terms hold all that it could show");
    }
    return rows;
  }

  /** A row for each result, of a term that was the best of some that were searched. */
  static List<double[]> rows(
      int code, double[] taus, List<ScoreTest.Result> results, int searched) {
    return IntStream.range(0, results.size())
        .mapToObj(
            level ->
                new double[] {
                  code,
                  0,
                  taus[level],
                  results.get(level).statistic(),
                  Math.min(1, searched * results.get(level).pValue())
                })
        .toList();
  }
}
