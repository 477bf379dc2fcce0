package org.localqr.internal.query;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.run.Job;

/** What a summary says in words, below its table. */
public final class Notes {
  /** Among many groups one is flagged by chance, so most of the first few must be. */
  private static final int GROUPS_ASKED = 9;

  private Notes() {}

  public static Optional<String> on(FittedModel model, Job job) {
    return on(List.of(model), job);
  }

  public static Optional<String> on(GroupedModel grouped, Job job) {
    return on(grouped.models().limit(GROUPS_ASKED).toList(), job);
  }

  private static Optional<String> on(List<FittedModel> models, Job job) {
    List<String> notes = models.stream().flatMap(fit -> ofOne(fit, job.quiet()).stream()).toList();
    return 2 * notes.size() >= models.size()
        ? notes.stream().max(Comparator.comparingInt(note -> Collections.frequency(notes, note)))
        : Optional.empty();
  }

  private static Optional<String> ofOne(FittedModel fit, Job job) {
    Optional<String> dependence =
        fit.model().asTerms().isPresent()
            ? CorrelatedRows.where(fit, job.muted()).map(where -> note(where, "the terms"))
            : fit.model().isSeriallyCorrelated(job)
                ? Optional.of(note("along x", "the curve"))
                : Optional.empty();
    return dependence.or(
        () ->
            LackOfFit.of(fit, job.muted())
                .map(text -> Character.toUpperCase(text.charAt(0)) + text.substring(1) + "."));
  }

  private static String note(String where, String fitted) {
    return "The residuals are correlated "
        + where
        + ", so "
        + fitted
        + " may follow the noise and the bands are too narrow. Give time for a series, or cluster for repeated measures.";
  }
}
