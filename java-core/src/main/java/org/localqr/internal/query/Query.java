package org.localqr.internal.query;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.localqr.internal.data.Column;
import org.localqr.internal.data.NamedColumns;
import org.localqr.internal.estimate.Model;
import org.localqr.internal.options.Option;
import org.localqr.internal.options.Options;
import org.localqr.internal.run.Job;

/** What can be asked of a model, each with its options. */
@SuppressWarnings("ImmutableEnumChecker") // The answers are functions, and the lists are fixed.
public enum Query {
  PREDICT(Predictions::estimates, Option.DERIV, Option.EXTRAPOLATE),
  CURVES(Predictions::table, Option.DERIV, Option.EXTRAPOLATE),
  FITTED(Predictions::atRows),
  PATH(Paths::steps),
  BANDWIDTHS(Paths::bandwidths),
  BANDS(Bands::table, Option.CONFIDENCE, Option.TYPE, Option.DERIV, Option.EXTRAPOLATE),
  SUMMARY(Diagnostics::summary),
  CHECK(Diagnostics::check),
  VERIFY(Diagnostics::verify);

  private final Function<Question, NamedColumns> answer;
  public final List<Option<?>> options;

  Query(Function<Question, NamedColumns> answer, Option<?>... own) {
    this.answer = answer;
    options = Stream.concat(Arrays.stream(own), Stream.of(Option.THREADS)).toList();
  }

  /** {@code at} has a column for each predictor, or none for the domain's grid. */
  public NamedColumns ask(Model model, List<Column> at, Options given, Job job) {
    return answer.apply(new Question(model, at, given, job));
  }
}
