package org.localqr.internal.wire;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.localqr.internal.data.LabelColumn;
import org.localqr.internal.data.Marks;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.data.Role;
import org.localqr.internal.data.Variable;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.estimators.Estimator;
import org.localqr.internal.model.options.Options;
import org.localqr.internal.query.Answer;
import org.localqr.internal.query.AnyFit;
import org.localqr.internal.query.BreakSizes;
import org.localqr.internal.query.Contrasts;
import org.localqr.internal.query.EqualGroups;
import org.localqr.internal.query.HeldOutScores;
import org.localqr.internal.query.Hypotheses;
import org.localqr.internal.query.Places;
import org.localqr.internal.run.Job;

/**
 * The operations "contrast", "test", "breaks" and "score". The reference of a contrast comes as the
 * points of any request do, but under "reference.", and may lack predictors and keys.
 */
final class ComparisonRequest {
  static final String REFERENCE = "reference.";

  /** One of several groups that were saved apart is under "group.", "group2." and so on. */
  private static final String GROUP = "group";

  private final Values request;
  private final AskedFit asked;
  private final Job job;

  ComparisonRequest(Values request, AskedFit asked, Job job) {
    this.request = request;
    this.asked = asked;
    this.job = job;
  }

  private AnyFit fit() {
    return ResultCodec.isGrouped(request) ? AnyFit.of(asked.groups()) : AnyFit.of(asked.model());
  }

  private Places places() {
    return new PointReader(request, asked.data(), job).places(false);
  }

  /** A reference that brings "fit." and "data." of its own is in that fit. */
  Answer contrast(Options options) {
    AnyFit fit = fit();
    Places at = places();
    Values given = request.under(REFERENCE);
    if (given.names().isEmpty()) {
      return Contrasts.of(fit, at, null, options, job);
    }
    boolean isApart = given.has("fit.method");
    // A group's error cancels only against itself.
    AnyFit other =
        isApart
                && !AskedFit.digest(given.under("fit."), job.quiet())
                    .equals(AskedFit.digest(request.under("fit."), job.quiet()))
            ? AnyFit.of(ResultCodec.readModel(given))
            : fit;
    Values whole = isApart ? given : ResultCodec.described(request).putAll("", given);
    Values aligned =
        TimeUnits.resolve(TableColumns.aligned(whole.put("table", "reference"), true, job), job);
    return Contrasts.of(
        fit, at, other, new PointReader(aligned, other.data(), job).reference(at), options, job);
  }

  Answer test(Options options) {
    List<String> terms = request.has("term") ? Labels.split(request.text("term")) : List.of();
    return Hypotheses.of(
        fit(), terms.stream().map(this::spelt).toList(), options, Estimator.REFITTER, job);
  }

  /** A predictor may be named as any option names one. */
  private String spelt(String term) {
    List<String> names = asked.data().names();
    int axis = NameMatch.predictor(term, names, "term", own -> List.of("x" + (own + 1)));
    return axis < 0 ? term : names.get(axis);
  }

  Answer testSeparate() {
    List<FittedModel> groups =
        IntStream.iterate(
                0, i -> request.has(NamedColumns.numbered(GROUP, i) + ".fit.method"), i -> i + 1)
            .mapToObj(
                i -> ResultCodec.readModel(request.under(NamedColumns.numbered(GROUP, i) + ".")))
            .toList();
    return EqualGroups.ofSeparate(groups, Estimator.REFITTER, job);
  }

  Answer breaks(Options options) {
    return BreakSizes.of(fit(), options, job);
  }

  /** The split is a column of labels, or "split_name" is that of one of the fit's own. */
  Answer score() {
    LabelColumn split =
        request.has("split")
            ? Labels.read(request, "split").respelled("split")
            : request.has("split_name")
                ? HeldOutScores.column(asked.data(), spelt(request.text("split_name")))
                : null;
    Map<Role, Variable> marks =
        Marks.ROLES.stream()
            .filter(role -> request.has(TableColumns.markOf(role)))
            .collect(
                Collectors.toMap(
                    role -> role, role -> Variable.of(request.numbers(TableColumns.markOf(role)))));
    return HeldOutScores.of(fit(), places(), marks, split, Estimator.REFITTER, job);
  }
}
