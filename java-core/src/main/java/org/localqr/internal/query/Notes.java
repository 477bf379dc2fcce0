package org.localqr.internal.query;

import java.util.List;
import java.util.Optional;
import org.localqr.internal.model.FittedModel;
import org.localqr.internal.model.GroupedModel;
import org.localqr.internal.run.Job;

/** What a summary says in words, below its table. */
public final class Notes {
  private static final String CORRELATED =
      "The residuals are correlated along x, so the curve may follow the noise and the bands are too"
          + " narrow. Give time for a series, or cluster for repeated measures.";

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
    long correlated =
        models.stream().filter(fit -> fit.model().isSeriallyCorrelated(job.quiet())).count();
    return 2 * correlated >= models.size() ? Optional.of(CORRELATED) : Optional.empty();
  }
}
